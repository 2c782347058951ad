"""Normalised and weighted scores."""

import math
from collections.abc import Iterator, Sequence

from cradlegraph.graph_model.errors import UnsolvableError
from cradlegraph.graph_model.records.reference.impact import ImpactMethod
from ..results import WIDE, Score, WeightedResult, WeightedScore


def weight_scores(
    methods: Sequence[ImpactMethod], scores: Sequence[Score]
) -> Iterator[WeightedResult]:
    for method in methods:
        by_category = {each.category: each for each in scores if each.method == method.name}
        for scheme in method.weighting_sets if by_category else ():
            rows, lacking, ends = [], [], []
            for weight in scheme.weights:
                if weight.category not in by_category:
                    if weight.weighting:
                        lacking.append(weight.category)
                    continue
                scored = by_category[weight.category]
                score = scored.score
                normalised = score / weight.normalisation if weight.normalisation else None
                unweighted = score if normalised is None else normalised
                value = None if weight.weighting is None else unweighted * weight.weighting
                if value is not None or normalised is not None:
                    rows.append(WeightedScore(weight.category, normalised, value))
                if weight.weighting is not None:
                    factor = weight.weighting / (weight.normalisation or 1)
                    bounds = (score if end is None else end for end in (scored.low, scored.high))
                    ends.append(sorted(factor * (end - score) for end in bounds))
            if not math.isfinite(sum(abs(r.normalised or 0) + abs(r.weighted or 0) for r in rows)):
                raise UnsolvableError(
                    f'The set "{scheme.name}" of "{method.name}" gives figures too large to hold. '
                    "Correct its weights and references, and import the method again."
                )
            values = {row.category: row.weighted for row in rows if row.weighted is not None}
            single = math.fsum(values.values()) if values else None
            others = (*(name for name in by_category if values and name not in values), *lacking)
            low = high = single
            fall, rise = (sum(pair[side] for pair in ends) for side in (0, 1))
            if single is not None and math.isfinite(rise - fall):
                low, high = single + fall, single + rise
            is_wide = single is not None and rise - fall > WIDE * abs(single)
            figures = single, scheme.unit, others, low, high, is_wide
            yield WeightedResult(method.name, scheme.name, tuple(rows), *figures)
