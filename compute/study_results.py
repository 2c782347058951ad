"""The parts of a result that come from modelling: changes, reference flows, weights and costs."""

from enum import StrEnum

from cradlegraph.graph_model.records.choices import RecyclingMethod
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.references import ProcessReference, ProductReference


class RequiredProduct(Record, frozen=True):
    """A reference flow, with its amount worked out."""

    process: ProcessReference
    """The process that supplies it."""
    product: ProductReference
    """The product."""
    amount: float
    """How much the demand takes."""
    unit: str
    """The amount's unit."""
    stage: str
    """Its life-cycle stage, if it has one."""


class ChangeKind(StrEnum):
    """Which list of the choices a change comes from."""

    SWAP = "swap"
    AMOUNT = "amount"
    PARAMETER = "parameter"
    ALLOCATION = "allocation"
    RECYCLING = "recycling"


class RecyclingOutcome(Record, frozen=True):
    """The figures behind the recycling of one process, for its amounts as they are stored."""

    method: RecyclingMethod
    """The method."""
    flow: str
    """The name of the recovered flow, if one was given."""
    recovered: float
    """Its amount."""
    unit: str
    """Its reference unit."""
    net_input: float | None = None
    """CLOSED_LOOP: the virgin input that remains."""
    recovery: float | None = None
    """OPEN_LOOP: the share of the product that is recovered."""
    uses: float | None = None
    """OPEN_LOOP: the number of uses."""
    primary_factor: float | None = None
    """OPEN_LOOP: the share of the burden that stays with the first product."""
    recycled_factor: float | None = None
    """OPEN_LOOP: the share that goes to all later ones."""


class Change(Record, frozen=True):
    """One choice, as it was applied."""

    kind: ChangeKind
    """Its kind."""
    index: int
    """Its place among the choices of that kind, from 0."""
    system: str
    """The product system whose choice it is. Empty for the scenario's."""
    description: str
    """What it does, as a sentence."""
    has_effect: bool
    """Whether it touches the supply chain of this demand."""
    recycling: RecyclingOutcome | None
    """The figures, if it is about recycling."""


class WeightedScore(Record, frozen=True):
    """One category in a normalisation and weighting set."""

    category: str
    """The category's name."""
    normalised: float | None
    """The score over the set's reference. Null if the set has none for it."""
    weighted: float | None
    """That, or else the score itself, times the weight. Null if the set has no weight for it."""


class WeightedResult(Record, frozen=True):
    """A result by one normalisation and weighting set."""

    method: str
    """The method's name."""
    name: str
    """The set's name."""
    scores: tuple[WeightedScore, ...]
    """The categories that the set has figures for."""
    single_score: float | None
    """The sum of the weighted scores. Null if the set has no weights."""
    unit: str
    """The unit of the single score."""
    not_weighted: tuple[str, ...]
    """The categories that have no part in the single score."""


class Money(Record, frozen=True):
    """A sum of money."""

    amount: float
    """How much. Negative for a credit."""
    currency: str
    """The currency, as the source names it."""


class StageCost(Record, frozen=True):
    """What is paid in one life-cycle stage."""

    stage: str
    """The stage."""
    costs: tuple[Money, ...]
    """The sum in each currency."""


class LifeCycleCost(Record, frozen=True):
    """What is paid for a demand's inputs and wastes. Nothing behind a price is counted again."""

    costs: tuple[Money, ...]
    """The sum in each currency. Currencies are not converted."""
    revenue: Money | None
    """What the demanded product itself sells for. It is not part of the costs."""
    stages: tuple[StageCost, ...]
    """For a product system with life-cycle stages, the costs of each."""
    unpriced: tuple[str, ...]
    """What counts as free, since neither it nor anything upstream of it has a price."""
