"""Calculates a process's products under one method of allocation, to compare it with others."""

from cradlegraph.graph_model.errors import UnsolvableError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.projections.calculation_inputs import is_price
from cradlegraph.graph_model.records.projections.references import ProductReference
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.study.choices import AllocationChoice
from ..matrices.solved import SolvedModel
from ..planning.properties import properties_of
from ..results import CaveatKind, Score
from .demand import ASSUMPTIONS, OMISSIBLE, calculate

_MAX_WARNINGS = 10
_ABOUT_ALLOCATION = (
    CaveatKind.UNALLOCATED,
    CaveatKind.ALLOCATION_FACTORS,
    CaveatKind.DERIVED_FACTORS,
    CaveatKind.SUBSTITUTION,
    CaveatKind.LEFT_OUT,
)


class AllocatedProduct(Record, frozen=True):
    """One product under one method."""

    product: ProductReference
    """The product."""
    amount: float
    """How much of it the process makes or treats."""
    unit: str
    """The unit of its exchange."""
    fraction: float | None
    """Its share of the burden. Null where that differs from one exchange to another."""
    scores: tuple[Score, ...]
    """The impact of one unit. Empty if it has no result."""


class AllocationOption(Record, frozen=True):
    """One way of sharing a process's burden, and what comes of it."""

    method: AllocationMethod
    """The method."""
    property: str
    """The flow property, if it goes by a chosen one."""
    basis: str
    """What the shares rest on, in words."""
    products: tuple[AllocatedProduct, ...]
    """Its products. Empty if the method cannot be applied."""
    warnings: tuple[str, ...]
    """What is assumed or wrong, such as factors that do not add up to 1."""


def allocation_option(solved: SolvedModel, uid: str, choice: AllocationChoice) -> AllocationOption:
    """Returns the shares and scores of a process's products, in a model that has the choice."""
    products, warnings, basis = [], [], ""
    for k in (k for k in solved.columns_of.get(uid, ()) if solved.columns[k].process.uid == uid):
        column, notes = solved.columns[k], solved.model.matrices.notes.get(k)
        scores: tuple[Score, ...] = ()
        try:
            result = calculate(solved, k, omitting=(*OMISSIBLE, ASSUMPTIONS))
        except UnsolvableError as error:
            warnings.append(str(error))
        else:
            scores = result.scores
            caveats = (c for c in result.caveats if c.kind in _ABOUT_ALLOCATION)
            key = column.process.key
            warnings += [c.message for c in caveats if not choice.process or c.process.key == key]
        exchange = column.product.first
        amount = abs(column.product.net_output) / exchange.conversion
        basis, fraction = (notes.basis, notes.fraction) if notes else ("", 1.0)
        products.append(
            AllocatedProduct(column.product_reference, amount, exchange.unit, fraction, scores)
        )
    warnings = list(dict.fromkeys(warnings))
    if (more := len(warnings) - _MAX_WARNINGS) > 0:
        warnings[_MAX_WARNINGS:] = [f"There are {more:,} more like these."]
    return AllocationOption(choice.method, choice.property, basis, tuple(products), tuple(warnings))


def shared_properties(solved: SolvedModel, uid: str) -> tuple[str, ...]:
    """Returns the flow properties that all of a process's products have, besides any price."""
    names = [
        {p.name for p in properties_of(c.flow, (c.process, c.product.first)) if not is_price(p)}
        for c in (solved.columns[k] for k in solved.columns_of.get(uid, ()))
    ]
    return tuple(sorted(set.intersection(*names))) if names else ()
