"""A user's own decisions about a database, which outlast its imports."""

from ..record import Record


class Pin(Record, frozen=True):
    """A provider chosen by hand. Its names let it be found again in another release."""

    process: str
    """The key of the process whose exchanges it covers. Empty: every process."""
    flow: str
    """The key of the flow."""
    provider: str
    """The provider's key."""
    provider_name: str
    """The provider's name."""
    provider_location: str
    """The provider's location."""
    product: str
    """The key of the provider's product."""
    product_name: str
    """The name of the provider's product."""


class FlowMapping(Record, frozen=True):
    """Has an elementary flow characterised as another or, with no target, not at all."""

    flow: str
    """The key of the database's flow."""
    method: str = ""
    """The method that it holds for. Empty: every method."""
    to_flow_id: str = ""
    """The id under which the method knows the flow."""
    to_name: str = ""
    """The name under which the method knows it."""
    to_cas: str = ""
    """The CAS number under which the method knows it."""
    to_compartment: tuple[str, ...] = ()
    """The compartment to look in. Empty: the flow's own."""
    to_reference_unit: str = ""
    """The reference unit of the method's flow. Empty: the flow's own."""
    conversion: float = 1.0
    """How many of that unit make one of the flow's reference unit."""


class Overrides(Record, frozen=True):
    pins: tuple[Pin, ...] = ()
    mappings: tuple[FlowMapping, ...] = ()
