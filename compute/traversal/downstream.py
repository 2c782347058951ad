"""Who uses a product or a flow, at any depth, and how much of their footprint it causes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from cradlegraph.compute.arrays import Flags, Floats, Indices
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.solving.solver import solver_of
from cradlegraph.compute.traversal.chain import Supplier, supplier
from cradlegraph.compute.traversal.valuation import Valuation
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow

# Beyond this many suppliers, solving the system again without them is quicker.
_FEW = 100


class Dependant(Record, frozen=True):
    """A product that draws on something, with figures for one of its units."""

    supplier: Supplier
    """The process and its product."""
    tier: int
    """1 if it uses it directly, 2 if one of its providers does, and so on."""
    amount: float
    """How much of it the whole supply chain needs."""
    unit: str
    """The unit of that amount."""
    value: float
    """How much of the footprint would go if it had no burden."""
    total: float
    """The whole footprint."""
    share: float
    """The value as a share of the absolute footprint."""


@dataclass(frozen=True)
class Dependants:
    """Ranked by absolute share. A record is made only for those that are asked for."""

    solved: SolvedModel
    columns: Indices
    tiers: Indices
    amounts: Floats
    unit: str
    values: Floats
    totals: Floats

    def __len__(self) -> int:
        return len(self.columns)

    def __getitem__(self, wanted: slice) -> list[Dependant]:
        found = []
        for k in self.columns[wanted].tolist():
            per_unit = self.solved.columns[k].product.first.conversion
            amount, value, total = (
                float(x[k]) * per_unit for x in (self.amounts, self.values, self.totals)
            )
            share = value / abs(total) if total else 0.0
            found.append(
                Dependant(
                    supplier(self.solved, k),
                    int(self.tiers[k]),
                    amount,
                    self.unit,
                    value,
                    total,
                    share,
                )
            )
        return found


def of_product(solved: SolvedModel, value: Valuation, column: int, depth: int | None) -> Dependants:
    own = solved.columns[column].product.first
    amounts, values, uses = _through(solved, value, [column])
    return _ranked(solved, value, uses, amounts / own.conversion, own.unit, values, depth, column)


def of_flow(solved: SolvedModel, value: Valuation, flow: Flow, depth: int | None) -> Dependants:
    if flow.kind is FlowKind.ELEMENTARY:
        rows = np.array([own.key == flow.key for own in solved.flows], dtype=float)
        own = solved.biosphere.T @ rows * (-1 if flow.direction is Direction.INPUT else 1)
        values = solved.solver.cumulative(solved.biosphere.T @ (rows * value.factors))
        uses, amounts = own != 0, solved.solver.cumulative(own)
    else:
        suppliers = _suppliers(solved, flow)
        amounts, values, uses = _through(
            solved, value, [k for k in suppliers if k not in solved.left_out]
        )
        rows = np.array([own.key == flow.key for own, *_ in solved.cut_off_flows], dtype=float)
        cut_off = solved.cut_offs.T @ rows
        uses, amounts = uses | (cut_off != 0), amounts + solved.solver.cumulative(cut_off)
    return _ranked(solved, value, uses, amounts, flow.reference_unit, values, depth, None)


def _suppliers(solved: SolvedModel, flow: Flow) -> list[int]:
    """Those that make the flow, and those to which it is linked by name or by a pin."""
    makers = {k for k, column in enumerate(solved.columns) if column.flow.key == flow.key}
    return sorted(makers | solved.model.matrices.other_suppliers.get(flow.key, set()))


def _through(
    solved: SolvedModel, value: Valuation, columns: list[int]
) -> tuple[Floats, Floats, Flags]:
    """Each product's need for these, the burden that comes with it, and who buys them directly."""
    chosen = np.zeros(len(solved.columns))
    chosen[columns] = 1.0
    bought = solved.technosphere.T @ chosen
    # Only the first time that a route meets one of them counts, or a loop would count twice.
    if len(columns) <= _FEW:
        unit_demands = np.zeros((len(chosen), len(columns)))
        unit_demands[columns, range(len(columns))] = 1.0
        needed = solved.solver.cumulative(unit_demands)
        first_met = needed @ np.linalg.solve(needed[columns], value.total[columns])
    else:
        cut = sparse.csc_array(solved.technosphere @ sparse.diags_array(1 - chosen))
        cut.eliminate_zeros()
        first_met = solver_of(cut, "Without this product").cumulative(chosen * value.total)
    uses = abs(solved.technosphere).T @ chosen != 0
    return solved.solver.cumulative(bought), solved.technosphere.T @ first_met, uses


def _ranked(
    solved: SolvedModel,
    value: Valuation,
    uses: Flags,
    amounts: Floats,
    unit: str,
    values: Floats,
    depth: int | None,
    itself: int | None,
) -> Dependants:
    if depth is not None and depth < 1:
        raise InvalidRequestError(f"A depth of {depth} reaches no one. Ask for 1 or more.")
    buys, tiers, tier = abs(solved.technosphere).T, np.zeros(len(uses), dtype=np.intp), 1
    while uses.any() and (depth is None or tier <= depth):
        tiers[uses] = tier
        uses, tier = (buys @ uses.astype(float) != 0) & (tiers == 0), tier + 1
    tiers[[*solved.left_out, *([] if itself is None else [itself])]] = 0
    if solved.model.required:  # A product system's copies of its members are not listed twice.
        tiers[[k for k, column in enumerate(solved.columns) if column.process.scope]] = 0
    columns = np.flatnonzero(tiers)
    totals = np.abs(value.total[columns])
    shares = np.divide(
        np.abs(values[columns]), totals, out=np.zeros(len(columns)), where=totals != 0
    )
    order = np.lexsort((tiers[columns], -shares.round(12)))
    return Dependants(solved, columns[order], tiers, amounts, unit, values, value.total)
