"""The factors that lie beside an unallocated multi-output process."""

from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.record import Record

# Published factors are rounded: three products at 33.3% each are not a fault.
FACTOR_ROUNDING = 0.005


class AllocationFactor(Record, frozen=True):
    """One product's share of the burden."""

    method: AllocationMethod
    """The set that the factor belongs to: PHYSICAL, ECONOMIC or CAUSAL."""
    product: str
    """The key of the product's flow."""
    fraction: float
    """The share, where 1 is the whole."""
    exchanges: tuple[int, ...] = ()
    """The positions of the exchanges that it covers. Empty: all with no factor of their own."""
    formula: str = ""
    """The formula that gave the share."""
    explanation: str = ""
    """What the share is based on."""


class Allocation(Record, frozen=True):
    """A process's allocation factors, and the set that it uses by default."""

    default: AllocationMethod = AllocationMethod.NONE
    """The process's own method."""
    factors: tuple[AllocationFactor, ...] = ()
    """The factors of every method."""
