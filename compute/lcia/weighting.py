"""Normalised and weighted scores."""

import math
from collections.abc import Iterator, Sequence

from cradlegraph.compute.results import Score, WeightedResult, WeightedScore
from cradlegraph.graph_model.errors import UnsolvableError
from cradlegraph.graph_model.records.reference.impact import ImpactMethod


def weighted(methods: Sequence[ImpactMethod], scores: Sequence[Score]) -> Iterator[WeightedResult]:
    for method in methods:
        own = {score.category: score.score for score in scores if score.method == method.name}
        for chosen in method.weighting_sets if own else ():
            rows, lacking = [], []
            for weight in chosen.weights:
                if weight.category not in own:
                    if weight.weighting:
                        lacking.append(weight.category)
                    continue
                score = own[weight.category]
                normalised = score / weight.normalisation if weight.normalisation else None
                basis = score if normalised is None else normalised
                value = None if weight.weighting is None else basis * weight.weighting
                if value is not None or normalised is not None:
                    rows.append(WeightedScore(weight.category, normalised, value))
            if not math.isfinite(sum(abs(r.normalised or 0) + abs(r.weighted or 0) for r in rows)):
                raise UnsolvableError(
                    f'The set "{chosen.name}" of "{method.name}" gives figures too large to hold. '
                    "Correct its weights and references, and import the method again."
                )
            values = {row.category: row.weighted for row in rows if row.weighted is not None}
            yield WeightedResult(
                method.name,
                chosen.name,
                tuple(rows),
                math.fsum(values.values()) if values else None,
                chosen.unit,
                (*(name for name in own if values and name not in values), *lacking),
            )
