"""Measurements, their targets, and the table of them."""

import os
import platform
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from time import perf_counter
from typing import TypeVar

import psutil
from threadpoolctl import threadpool_info

T = TypeVar("T")


class TaskError(Exception):
    """A command failed, or an answer is wrong."""


def require(condition: object, otherwise: str) -> None:
    if not condition:
        raise TaskError(otherwise)


def timed(work: Callable[[], T]) -> tuple[float, T]:
    start = perf_counter()
    answer = work()
    return perf_counter() - start, answer


def shown(value: float | None, unit: str = "s") -> str:
    if value is None:
        return ""
    if unit == "s" and value < 1:
        value, unit = value * 1000, "ms"
    return f"{value:.3g} {unit}" if value < 999 else f"{value:,.0f} {unit}"


@dataclass(frozen=True)
class Row:
    task: str
    ours: float | None = None
    brightway: float | None = None
    under: float | None = None
    times_faster: float | None = None
    unit: str = "s"
    note: str = ""
    failure: str = ""

    @property
    def ratio(self) -> float | None:
        return self.brightway / self.ours if self.brightway and self.ours else None

    @property
    def target(self) -> str:
        if self.times_faster:
            return f"{self.times_faster:g} times faster"
        return f"under {shown(self.under, self.unit)}" if self.under else ""

    @property
    def verdict(self) -> str:
        if self.failure:
            return "FAILED"
        if self.times_faster and self.ratio:
            return "met" if self.ratio >= self.times_faster else "missed"
        if self.under and self.ours is not None:
            return "met" if self.ours < self.under else "missed"
        return ""

    def cells(self) -> list[str]:
        figures = [shown(self.ours, self.unit), shown(self.brightway, self.unit)]
        ratio = f"{self.ratio:.2f}" if self.ratio else ""
        note = " ".join("; ".join(filter(None, [self.failure, self.note])).split())
        return [self.task, *figures, ratio, self.target, self.verdict, note.replace("|", "/")]

    def line(self) -> str:
        labels = ("", "", "Brightway ", "ratio ", "target ", "", "")
        return " | ".join(a + b for a, b in zip(labels, self.cells(), strict=True) if b)


def table(rows: list[Row]) -> str:
    header = ["Task", "Cradlegraph", "Brightway", "Ratio", "Target", "Verdict", "Notes"]
    lines = [header, ["---"] * len(header), *(row.cells() for row in rows)]
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def hardware(brightway: bool) -> str:
    processor, listing = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else ():
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    packages = ["numpy", "scipy", "numba"]
    packages += ["bw2io", "bw2data", "bw2calc", "pypardiso"] if brightway else []
    kernels = {
        f"{pool['internal_api']} {pool['version']} "
        f"(kernel {pool.get('architecture', 'not stated')}, {pool['num_threads']} threads)"
        for pool in threadpool_info()
        if pool["user_api"] == "blas"
    }
    kernels |= {f"{k}={v}" for k, v in os.environ.items() if k.startswith("OPENBLAS_")}
    memory = psutil.virtual_memory().total / 2**30
    return (
        f"{processor}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}.\n"
        f"Python {platform.python_version()}, {', '.join(f'{p} {version(p)}' for p in packages)}.\n"
        f"BLAS: {'; '.join(sorted(kernels))}."
    )
