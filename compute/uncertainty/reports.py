"""What a Monte Carlo run answers. These are also the keys of the command line's JSON."""

from cradlegraph.graph_model.records.nomenclatures import Direction
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.references import ProcessReference, ProductReference
from cradlegraph.graph_model.records.sampling import Range, Sampling


class Histogram(Record, frozen=True):
    """The samples counted in bins of one width."""

    start: float
    """Where the first bin begins."""
    end: float
    """Where the last one ends."""
    counts: tuple[int, ...]
    """How many samples fell into each."""
    below: int
    """How many lie below the first."""
    above: int
    """How many lie above the last."""


class ScoreRange(Record, frozen=True):
    """The distribution of the impact in one category."""

    method: str
    """The method's name."""
    category: str
    """The category's name."""
    unit: str
    """The unit of every figure."""
    static: float
    """The score from the stored amounts."""
    mean: float
    """The mean."""
    median: float
    """The median."""
    sd: float
    """The standard deviation."""
    p2_5: float
    """The 2.5% point."""
    p97_5: float
    """The 97.5% point."""
    lower_quartile: float
    """The lower quartile."""
    upper_quartile: float
    """The upper quartile."""
    errors: Range
    """The standard error of each figure, which four times the samples would halve."""
    histogram: Histogram
    """The shape of the distribution."""


class FlowRange(Record, frozen=True):
    """The distribution of the cumulative amount of one elementary flow."""

    flow_id: str
    """The flow's id."""
    name: str
    """The flow's name."""
    compartment: str
    """The compartment, with its levels joined by slashes."""
    direction: Direction
    """INPUT for a resource and OUTPUT for an emission."""
    unit: str
    """The flow's reference unit."""
    static: float
    """The amount from the stored amounts."""
    mean: float
    """The mean."""
    median: float
    """The median."""
    sd: float
    """The standard deviation."""
    p2_5: float
    """The 2.5% point."""
    p97_5: float
    """The 97.5% point."""
    errors: Range
    """The standard error of each figure."""


class FailedSamples(Record, frozen=True):
    """Samples that have no result, for one cause."""

    cause: str
    """What went wrong, as a clause."""
    count: int
    """In how many samples."""


class SpreadCounts(Record, frozen=True):
    """How many of a supply chain's figures were sampled, and why."""

    stated: int
    """Exchanges with a distribution of their own."""
    from_pedigree: int
    """Exchanges with a spread derived from their pedigree."""
    from_formulas: int
    """Exchanges that follow uncertain parameters."""
    assumed: int
    """Exchanges with the assumed spread."""
    unknown: int
    """Exchanges with no known spread, which were taken as certain."""
    parameters: int
    """Uncertain parameters."""
    factors: int
    """Uncertain characterisation factors."""


class DemandRanges(Record, frozen=True):
    """The uncertainty of one demand."""

    process: ProcessReference
    """The process that meets the demand."""
    product: ProductReference
    """The product demanded."""
    amount: float
    """The amount demanded."""
    unit: str
    """Its unit."""
    samples: int
    """How many samples were drawn, the failed ones included."""
    failed: int
    """How many of those have no result, and are in none of the figures."""
    failures: tuple[FailedSamples, ...]
    """Why they failed."""
    scores: tuple[ScoreRange, ...]
    """Every category. Empty if fewer than two samples have a result."""
    inventory: tuple[FlowRange, ...]
    """Every elementary flow by name, if they were asked for and the run has ended."""
    spreads: SpreadCounts
    """What was sampled."""
    explanation: str
    """Why the mean is not the static result, where it is not."""
    warnings: tuple[str, ...]
    """What the ranges, and the result itself, leave out."""


class Odds(Record, frozen=True):
    """Two demands in one category, compared sample by sample."""

    first: int
    """One demand's place in the list, from 0."""
    second: int
    """The other's."""
    method: str
    """The method's name."""
    category: str
    """The category's name."""
    unit: str
    """The unit of the difference."""
    samples: int
    """In how many samples both have a result."""
    first_is_lower: float
    """The chance that the first has the lower impact, and so beats the second."""
    second_is_lower: float
    """The chance of the reverse. What is left to 1 are ties."""
    error: float
    """The standard error of the first chance."""
    difference: Range
    """The first less the second."""


class MonteCarlo(Record, frozen=True):
    """One run over one or more demands. What they have in common has the same draws in each."""

    sampling: Sampling
    """Its settings."""
    samples: int
    """How many samples have been drawn so far."""
    demands: tuple[DemandRanges, ...]
    """Each demand, in the order given."""
    odds: tuple[Odds, ...]
    """Each pair of them, in every category that both have."""
