"""Normalised and weighted scores."""

import math
from collections.abc import Iterator, Sequence

from cradlegraph.graph_model.errors import UnsolvableError
from cradlegraph.graph_model.records.reference.impact import ImpactMethod
from ..results import Score, WeightedResult, WeightedScore


def weight_scores(
    methods: Sequence[ImpactMethod], scores: Sequence[Score]
) -> Iterator[WeightedResult]:
    for method in methods:
        by_category = {each.category: each.score for each in scores if each.method == method.name}
        for scheme in method.weighting_sets if by_category else ():
            rows, lacking = [], []
            for weight in scheme.weights:
                if weight.category not in by_category:
                    if weight.weighting:
                        lacking.append(weight.category)
                    continue
                score = by_category[weight.category]
                normalised = score / weight.normalisation if weight.normalisation else None
                unweighted = score if normalised is None else normalised
                value = None if weight.weighting is None else unweighted * weight.weighting
                if value is not None or normalised is not None:
                    rows.append(WeightedScore(weight.category, normalised, value))
            if not math.isfinite(sum(abs(r.normalised or 0) + abs(r.weighted or 0) for r in rows)):
                raise UnsolvableError(
                    f'The set "{scheme.name}" of "{method.name}" gives figures too large to hold. '
                    "Correct its weights and references, and import the method again."
                )
            values = {row.category: row.weighted for row in rows if row.weighted is not None}
            single = math.fsum(values.values()) if values else None
            others = (*(name for name in by_category if values and name not in values), *lacking)
            yield WeightedResult(method.name, scheme.name, tuple(rows), single, scheme.unit, others)
