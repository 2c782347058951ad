"""The supply chain of one demand, valued in one measure."""

from dataclasses import dataclass
from functools import cached_property

from cradlegraph.compute.arrays import Floats
from cradlegraph.compute.calculation.demand import reference_amount, unit_supply
from cradlegraph.compute.matrices.build import LARGEST
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.traversal.valuation import Valuation
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.projections.references import (
    ProcessReference,
    ProductReference,
)
from cradlegraph.graph_model.records.record import Record, derived_id


class Supplier(Record, frozen=True):
    """One product of one process."""

    id: str
    """A short name for the pair, which stays the same from one revision to the next."""
    process: ProcessReference
    """The process."""
    product: ProductReference
    """The product."""
    unit: str
    """The unit of its amounts: that of the process's own exchange."""
    cut_offs: int
    """How many of the process's own inputs and wastes are cut off."""


def supplier(solved: SolvedModel, column: int) -> Supplier:
    source = solved.columns[column]
    return Supplier(
        derived_id(
            source.process.key, source.flow.key, source.process.database + source.process.scope
        )[:8],
        ProcessReference.to(source.process),
        source.product_reference,
        source.product.first.unit,
        int(solved.cut_offs.indptr[column + 1] - solved.cut_offs.indptr[column]),
    )


def in_own_unit(solved: SolvedModel, column: int, amount: float) -> float:
    return amount / solved.columns[column].product.first.conversion


@dataclass(frozen=True)
class Chain:
    """A demand on the `root` column, with its valuation. Amounts are in reference units."""

    solved: SolvedModel
    value: Valuation
    root: int
    amount: float

    @classmethod
    def of(
        cls, solved: SolvedModel, value: Valuation, root: int, amount: float, unit: str | None
    ) -> "Chain":
        chain = cls(solved, value, root, reference_amount(solved, root, amount, unit))
        if not abs(chain.amount) < LARGEST:
            raise InvalidRequestError(
                f"An amount of {amount} gives no finite result. Use a smaller one."
            )
        return chain

    @property
    def total(self) -> float:
        return self.amount * float(self.value.total[self.root])

    @cached_property
    def scale(self) -> float:
        """What shares and cut-offs are of: the absolute total, unless its parts cancel wholly."""
        gross = abs(self.amount) * float(self.value.magnitude[self.root])
        return abs(self.total) if abs(self.total) > 1e-12 * gross else gross

    @cached_property
    def supply(self) -> Floats:
        return unit_supply(self.solved, self.root) * self.amount

    def share(self, value: float) -> float:
        return value / self.scale if self.scale else 0.0

    def inputs(self, column: int, amount: float) -> list[tuple[int, float]]:
        """Returns the providers of that much of a product, with amounts, the weightiest first."""
        technosphere = self.solved.technosphere
        span = slice(technosphere.indptr[column], technosphere.indptr[column + 1])
        providers, amounts = technosphere.indices[span], technosphere.data[span] * amount
        order = (-abs(amounts) * self.value.magnitude[providers]).argsort(kind="stable")
        return list(zip(providers[order].tolist(), amounts[order].tolist(), strict=True))

    def weight(self, column: int, amount: float) -> float:
        return abs(amount) * float(self.value.magnitude[column])

    def passes(self, weight: float, cutoff: float) -> bool:
        return not cutoff or (weight > 0 and weight >= cutoff * self.scale)


def check_cutoff(cutoff: float) -> None:
    if not 0 <= cutoff <= 1:
        raise InvalidRequestError(f"A cut-off of {cutoff} is no share. Give 0 to 1, such as 0.01.")
