"""One process under each method of allocation, side by side."""

from cradlegraph.api.services.calculation.analysis import MeasureChoice
from cradlegraph.api.services.calculation.models import Demand, choices_of, scenario_model
from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.lookup import Node, find_process
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.compute.calculation.demand import OMISSIBLE, calculate
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.planning.properties import properties_of
from cradlegraph.compute.results import CaveatKind, Score
from cradlegraph.compute.traversal.valuation import Measure, category_measure
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError, UnsolvableError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.calculation_inputs import is_price
from cradlegraph.graph_model.records.projections.references import ProductReference
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.study.choices import NO_CHOICES, AllocationChoice, Choices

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


class AllocationComparison(Record, frozen=True):
    """A process under each method of allocation."""

    options: tuple[AllocationOption, ...]
    """The methods, and then the properties that were asked for."""
    properties: tuple[str, ...]
    """The flow properties that all its products have, besides any price."""


def compare_allocations(
    workspace: Workspace,
    view: View,
    process: Node[Process],
    demand: Demand,
    properties: tuple[str, ...] = (),
    *,
    everywhere: bool = False,
) -> AllocationComparison:
    """For this process alone, or `everywhere` in its supply chain."""
    settings.MAX_COMPARED.check(len(properties), "The list of properties")
    database, chosen = process.database, choices_of(view, process.database, demand)
    named = "" if everywhere else process.key
    wanted = [AllocationChoice(method, named) for method in AllocationMethod]
    wanted += [AllocationChoice(AllocationMethod.PHYSICAL, named, name) for name in properties]
    base = scenario_model(workspace, view, database, process, demand.allocation, chosen)
    options = []
    for choice in wanted:
        choices = chosen.then(Choices(allocations=(choice,)))
        try:
            solved = scenario_model(workspace, view, database, process, demand.allocation, choices)
        except InvalidRequestError as error:
            options.append(AllocationOption(choice.method, choice.property, "", (), (str(error),)))
        else:
            options.append(_option(solved, process.uid, choice))
    columns = [base.columns[k] for k in base.columns_of.get(process.uid, ())]
    shared = [
        {p.name for p in properties_of(c.flow, (c.process, c.product.first)) if not is_price(p)}
        for c in columns
    ]
    return AllocationComparison(tuple(options), tuple(sorted(set.intersection(*shared or [set()]))))


def find_allocations(
    workspace: Workspace,
    database: str | None,
    reference: str,
    demand: Demand,
    properties: tuple[str, ...],
    choice: MeasureChoice,
    *,
    everywhere: bool,
) -> tuple[AllocationComparison, Measure]:
    def reading(view: View) -> tuple[AllocationComparison, Measure]:
        name = choose_database(view, database).name
        process = find_process(view, name, reference, None)
        solved = scenario_model(workspace, view, name, None, demand.allocation, NO_CHOICES)
        measure = category_measure(solved, choice.category, choice.method)
        asked = (workspace, view, process, demand, properties)
        return compare_allocations(*asked, everywhere=everywhere), measure

    return workspace.read(reading)


def _option(solved: SolvedModel, uid: str, choice: AllocationChoice) -> AllocationOption:
    products, warnings, basis = [], [], ""
    for k in (k for k in solved.columns_of.get(uid, ()) if solved.columns[k].process.uid == uid):
        column, notes = solved.columns[k], solved.model.matrices.notes.get(k)
        own, scores = column.product.first, tuple[Score, ...]()
        try:
            result = calculate(solved, k, omitting=OMISSIBLE)
        except UnsolvableError as error:
            warnings.append(str(error))
        else:
            scores = result.scores
            caveats = (c for c in result.caveats if c.kind in _ABOUT_ALLOCATION)
            key = column.process.key
            warnings += [c.message for c in caveats if not choice.process or c.process.key == key]
        amount = abs(column.product.net_output) / own.conversion
        basis, fraction = (notes.basis, notes.fraction) if notes else ("", 1.0)
        products.append(
            AllocatedProduct(column.product_reference, amount, own.unit, fraction, scores)
        )
    found = list(dict.fromkeys(warnings))
    more = [f"There are {len(found) - 10:,} more like these."] * (len(found) > 10)
    return AllocationOption(
        choice.method, choice.property, basis, (*products,), (*found[:10], *more)
    )
