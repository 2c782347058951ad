"""What a study may decide differently from the stored data.

A process is named by its key, id or name, and so is a flow.
"""

from enum import StrEnum

from ..nomenclatures import AllocationMethod
from ..record import Record


class Swap(Record, frozen=True):
    """Another provider, for one consumer or everywhere. Give `replaces`, `flow` or both."""

    provider: str
    """The process that supplies instead."""
    replaces: str = ""
    """The provider until now. Empty: whoever supplies the flow, or nobody if it is cut off."""
    flow: str = ""
    """The product or waste. Empty: the reference flow of the provider until now."""
    consumer: str = ""
    """The one process that changes its provider. Empty: all but the new provider itself."""
    product: str = ""
    """The new provider's product. Empty: the same flow, or else its reference flow."""


class AmountChange(Record, frozen=True):
    """Another amount for one exchange. Formulas that refer to the exchange follow it."""

    process: str
    """The process."""
    flow: str
    """The exchange's flow."""
    amount: float
    """The new amount, with the source's own sign."""
    unit: str = ""
    """Its unit. Empty: the exchange's own."""
    exchange: int | None = None
    """The exchange's position, where the process has the flow more than once."""


class ParameterChange(Record, frozen=True):
    """Another value or formula for a parameter."""

    name: str
    """The parameter's name."""
    value: float | None = None
    """Its value."""
    formula: str = ""
    """A formula in place of a value."""
    process: str = ""
    """The process or product system that has it. Empty: a global parameter."""


class ProductValue(Record, frozen=True):
    """What one unit of a product weighs, holds or costs."""

    product: str
    """The product."""
    value: float
    """The figure, for one unit of the product's exchange."""


class Share(Record, frozen=True):
    """One product's share of a process's exchanges."""

    product: str
    """The product."""
    fraction: float
    """The share, where 1 is the whole."""
    flow: str = ""
    """The flow whose exchanges it covers. Empty: all that have no share of their own."""


class Substitute(Record, frozen=True):
    """What a co-product displaces."""

    product: str
    """The co-product."""
    provider: str
    """The process whose production is avoided."""
    provider_product: str = ""
    """That process's product. Empty: the same flow, or else its reference flow."""
    ratio: float | None = None
    """Reference units displaced by one reference unit. Null: 1, if both have the same unit."""


class AllocationChoice(Record, frozen=True):
    """How one multi-output process, or every one, shares its burden."""

    method: AllocationMethod
    """The method."""
    process: str = ""
    """The process. Empty: every one that has no choice of its own."""
    property: str = ""
    """PHYSICAL: mass, energy, volume or the name of any flow property. Empty: the stored factors,
    or else the products' amounts."""
    values: tuple[ProductValue, ...] = ()
    """PHYSICAL and ECONOMIC: properties or prices that replace the stored ones."""
    shares: tuple[Share, ...] = ()
    """Factors that replace the stored ones."""
    substitutes: tuple[Substitute, ...] = ()
    """SUBSTITUTION: what co-products displace, if not the nearest other maker of the same flow."""


class RecyclingMethod(StrEnum):
    """CUT_OFF passes the material on free of burden and credit. In a CLOSED_LOOP it displaces
    virgin material. An OPEN_LOOP shares the burden by the number of uses (ISO/TR 14049, 8.3).
    """

    CUT_OFF = "cut_off"
    CLOSED_LOOP = "closed_loop"
    OPEN_LOOP = "open_loop"


class FurtherUse(Record, frozen=True):
    """One kind of product that recovered material goes into."""

    share: float
    """Its share of the recovered material. The shares add up to 1."""
    name: str = ""
    """What it is."""
    material_yield: float = 1.0
    """The share of the material that survives each reprocessing."""
    recycled_again: float = 0.0
    """The share of this product that is recycled into more of itself."""


class Recycling(Record, frozen=True):
    """How the material that a process recovers is accounted for."""

    process: str
    """The process or product system."""
    method: RecyclingMethod
    """The method."""
    flow: str = ""
    """The recovered co-product or waste. An OPEN_LOOP may do without."""
    replaces: str = ""
    """CLOSED_LOOP: the virgin input that it displaces. Empty: the same flow."""
    provider: str = ""
    """CLOSED_LOOP: the maker of the virgin material, if the process itself takes none."""
    ratio: float = 1.0
    """CLOSED_LOOP: the virgin material displaced by one unit, for losses and lower quality."""
    recovery: float | None = None
    """OPEN_LOOP: the share of the product that is recovered. Null: by the flow's amount."""
    uses: float | None = None
    """OPEN_LOOP: the number of uses, the first included. Null: from the further uses."""
    further_uses: tuple[FurtherUse, ...] = ()
    """OPEN_LOOP: where the recovered material goes."""


class Choices(Record, frozen=True):
    """Changes that hold for one calculation and leave the stored data as it is.

    Of two that concern the same thing, the one for a single process wins, and else the later.
    """

    swaps: tuple[Swap, ...] = ()
    """Other providers."""
    amounts: tuple[AmountChange, ...] = ()
    """Other amounts."""
    parameters: tuple[ParameterChange, ...] = ()
    """Other values of parameters."""
    allocations: tuple[AllocationChoice, ...] = ()
    """Allocation, overall or for single processes."""
    recycling: tuple[Recycling, ...] = ()
    """Recycling."""

    def __bool__(self) -> bool:
        return any(getattr(self, name) for name in self.__struct_fields__)

    def then(self, later: "Choices") -> "Choices":
        return Choices(*(getattr(self, n) + getattr(later, n) for n in self.__struct_fields__))


NO_CHOICES = Choices()


class Scenario(Record, frozen=True):
    """Choices that are saved under a name."""

    name: str
    """Unique in its database."""
    description: str = ""
    """What it explores."""
    choices: Choices = NO_CHOICES
    """What it changes."""
