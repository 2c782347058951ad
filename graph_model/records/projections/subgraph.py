"""The part of the graph that linking and calculation need, as plain values."""

from dataclasses import dataclass, field
from enum import StrEnum

from cradlegraph.graph_model.records.nomenclatures import (
    SUPPLYING_ROLES,
    Direction,
    Format,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Allocation, process_label
from cradlegraph.graph_model.records.projections.calculation_inputs import (
    NO_CALCULATION_INPUTS,
    CalculationInputs,
)
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow


class LinkRule(StrEnum):
    """The rule that chose a provider. AMBIGUOUS: a tie remained, and the most typical won."""

    PINNED = "pinned"
    NAMED = "named"
    ONLY_SUPPLIER = "only_supplier"
    REFERENCE_FLOW = "reference_flow"
    LOCATION = "location"
    UNIT_PROCESS = "unit_process"
    AMBIGUOUS = "ambiguous"


class Link(Record, frozen=True, array_like=True):
    """The provider of one exchange."""

    exchange: int
    provider: str  # the uid of its node
    product: str  # the key of the provider's flow
    sign: int  # amount times sign is the demand on the provider, in the provider's own sense
    rule: LinkRule
    candidates: int = 1
    instead_of: str = ""  # the provider or place that the data named, where that was not to be had
    doubt: str = ""  # how the link was read, where it could mean something else


class SubgraphExchange(Record, frozen=True, array_like=True):
    """An exchange without its documentation. The fields with defaults are read only for linking."""

    position: int
    flow: str
    role: Role
    direction: Direction
    amount: float | None
    conversion: float
    unit: str
    location: str
    id: str = ""
    provider_id: str = ""
    is_infrastructure: bool = False

    @property
    def net_output(self) -> float:
        """Outputs less inputs, in the reference unit. Every format's treatment is negative."""
        amount = (self.amount or 0.0) * self.conversion
        return -amount if self.direction is Direction.INPUT else amount


@dataclass(frozen=True, slots=True)
class Product:
    """A flow that a process supplies, summed over its exchanges."""

    flow: str
    net_output: float
    is_reference: bool
    first: SubgraphExchange

    @property
    def is_treatment(self) -> bool:
        return self.net_output < 0


class SubgraphProcess(Record, frozen=True):
    uid: str
    database: str
    key: str
    id: str
    name: str
    location: str
    format: Format
    type: ProcessType
    is_infrastructure: bool
    allocation: Allocation
    exchanges: tuple[SubgraphExchange, ...]
    links: tuple[Link, ...]
    declares_results: bool = False
    calculation_inputs: CalculationInputs = NO_CALCULATION_INPUTS

    @property
    def scope(self) -> str:
        """A product system calculates with copies of its members, whose uids begin with this."""
        return self.uid.rpartition("/")[0]

    @property
    def stored_uid(self) -> str:
        return self.uid.rpartition("/")[2]

    @property
    def label(self) -> str:
        return process_label(self.name, self.location, self.id)

    @property
    def has_reference(self) -> bool:
        """Whether it should have a reference flow. In EcoSpold 2 an empty one is a co-product."""
        return any(
            exchange.role is Role.REFERENCE
            or (exchange.role is Role.CO_PRODUCT and exchange.amount == 0)
            for exchange in self.exchanges
        )

    def products(self, linked: frozenset[int] | None = None) -> list[Product]:
        """What it supplies, reference first. A linked by-product is a waste, not a product."""
        if linked is None:
            linked = frozenset(link.exchange for link in self.links)
        by_flow: dict[str, list[SubgraphExchange]] = {}
        for exchange in self.exchanges:
            if (
                exchange.role in SUPPLYING_ROLES
                and exchange.amount
                and exchange.position not in linked
            ):
                by_flow.setdefault(exchange.flow, []).append(exchange)
        products = []
        for flow, exchanges in by_flow.items():
            exchanges.sort(key=lambda e: (e.role is not Role.REFERENCE, e.position))
            if total := sum(exchange.net_output for exchange in exchanges):
                products.append(
                    Product(flow, total, exchanges[0].role is Role.REFERENCE, exchanges[0])
                )
        return sorted(products, key=lambda p: (not p.is_reference, p.first.position))


@dataclass(frozen=True)
class Subgraph:
    """Processes in a fixed order, and all the flows of their databases by key."""

    processes: list[SubgraphProcess]
    flows: dict[str, Flow]
    # The global parameters of each database, nearest first.
    parameters: dict[str, tuple[Parameter, ...]] = field(default_factory=dict)
