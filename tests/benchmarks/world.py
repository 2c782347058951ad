"""Systems as triplets, and the generated world with its exact answers."""

import csv
import math
import zipfile
from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from scipy import sparse

from cradlegraph.compute.arrays import Floats
from tests.benchmarks.report import require

TOLERANCE = 1e-9


@dataclass(frozen=True)
class Arrays:
    technosphere: sparse.coo_array
    biosphere: sparse.coo_array
    factors: sparse.coo_array
    exact: Floats | None = None  # a row for each product and a column for each category

    @property
    def size(self) -> int:
        return self.technosphere.shape[0]


@dataclass(frozen=True)
class World:
    folder: Path

    @property
    def archive(self) -> Path:
        return self.folder / "world.zip"

    @property
    def method(self) -> Path:
        return self.folder / "method.csv"

    @cached_property
    def arrays(self) -> Arrays:
        with np.load(self.folder / "arrays.npz") as stored:
            exact, flows = stored["scores"], int(stored["flows"])
            size, categories = exact.shape
            shapes = {"a": (size, size), "b": (flows, size), "c": (categories, flows)}
            a, b, c = (
                sparse.coo_array(
                    (stored[f"{k}_data"], (stored[f"{k}_row"], stored[f"{k}_col"])), shape=shape
                )
                for k, shape in shapes.items()
            )
        return Arrays(a, b, c, exact)

    @cached_property
    def ids(self) -> list[str]:
        """The archive's files are in the order of the arrays' columns."""
        with zipfile.ZipFile(self.archive) as archive:
            return [Path(name).name.partition("_")[0] for name in archive.namelist()]

    @cached_property
    def sample(self) -> list[dict[str, str]]:
        with (self.folder / "expected.csv").open(newline="") as file:
            return list(csv.DictReader(file))

    @cached_property
    def expected(self) -> dict[str, dict[str, float]]:
        scores: dict[str, dict[str, float]] = {}
        for row in self.sample:
            scores.setdefault(row["activity_id"], {})[row["category"]] = float(row["score"])
        return scores

    def characterised(self, inventory: list[dict]) -> list[dict]:
        amounts = {flow["flowId"]: flow["amount"] for flow in inventory}
        scores: dict[str, float] = defaultdict(float)
        with self.method.open(newline="") as file:
            for row in csv.DictReader(file):
                scores[row["category"]] += float(row["factor"]) * amounts.get(row["flow_id"], 0)
        return [{"category": name, "score": score} for name, score in scores.items()]


def check_scores(
    process: str, found: list[dict], expected: dict[str, float], tolerance: float = TOLERANCE
) -> None:
    scores = {score["category"]: score["score"] for score in found}
    for category, wanted in expected.items():
        score = scores.get(category, math.nan)
        require(
            math.isclose(score, wanted, rel_tol=tolerance),
            f"{process} scores {score!r} in {category}, and should score {wanted!r}",
        )
