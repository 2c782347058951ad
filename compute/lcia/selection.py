"""Limits the factors to one method."""

from dataclasses import replace

from cradlegraph.graph_model.errors import NotFoundError
from cradlegraph.graph_model.wording import listed
from .characterisation import Characterisation


def of_method(impact: Characterisation, method: str) -> Characterisation:
    rows = [k for k, i in enumerate(impact.indicators) if i.method.casefold() == method.casefold()]
    if not rows:
        choices = listed([f'"{name}"' for name in impact.methods], 60)
        raise NotFoundError(f'There is no method "{method}". Choose from {choices}.')
    places = {row: k for k, row in enumerate(rows)}
    return replace(
        impact,
        indicators=[impact.indicators[row] for row in rows],
        factors=impact.factors[rows],
        covered=impact.covered[rows],
        remarks={remark: flags[rows] for remark, flags in impact.remarks.items()},
        uncertain=[
            replace(factor, category=places[factor.category])
            for factor in impact.uncertain
            if factor.category in places
        ],
    )
