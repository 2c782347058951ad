"""How much memory the server may take."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

import psutil

MB = 2**20


@dataclass(frozen=True)
class Memory:
    heap_mb: int
    page_cache_mb: int


def share_of(total_bytes: int) -> Memory:
    """Under a third: the importer, the solver and other servers need room as well."""
    total_mb = total_bytes // MB
    return Memory(
        heap_mb=min(max(total_mb // 4, 512), 3072),
        page_cache_mb=min(max(total_mb // 16, 64), 1024),
    )


def usable_bytes(system_root: Path = Path("/")) -> int:
    """The machine's memory, or the tightest limit on this process's control groups."""
    limits = (_read(file).strip() for file in _limit_files(system_root))
    return min([psutil.virtual_memory().total, *(int(text) for text in limits if text.isdigit())])


def _limit_files(system_root: Path) -> Iterator[Path]:
    mount = system_root / "sys/fs/cgroup"
    for line in _read(system_root / "proc/self/cgroup").splitlines():
        _, controllers, path = line.split(":", 2)
        group = PurePosixPath(path.lstrip("/"))
        for level in (group, *group.parents):
            if not controllers:
                yield mount / level / "memory.max"
            elif "memory" in controllers.split(","):
                yield mount / "memory" / level / "memory.limit_in_bytes"


def _read(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8", errors="replace")
    except OSError:
        return ""
