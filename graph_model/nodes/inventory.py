"""Processes, the records that they share, impact methods, and stored results."""

from neomodel import ArrayProperty, BooleanProperty, IntegerProperty, StringProperty, StructuredRel

from ..records import exchange, parameter, process
from ..records.projections.calculation_inputs import CalculationInputs
from ..records.projections.subgraph import Link
from ..records.reference import (
    flow,
    impact,
    master_data,
    places,
    provenance,
    quality,
    sectors,
    technology,
)
from ..records.study import calculation
from .base import Cradlegraph, FromRecord, JsonProperty, Revised, relationship


class Flow(Revised):
    """A product, a waste or an elementary flow."""

    record = flow.Flow
    indexed_in_database = ("key", "id")


class Technology(Revised):
    """A technology with a unique name, and the dates of four phases of its life."""

    record = technology.Technology


class Source(Revised):
    """A publication or other origin of data."""

    record = provenance.Source


class Actor(Revised):
    """A person or an organisation."""

    record = provenance.Actor


class Location(Revised):
    """A place, in a hierarchy of places."""

    record = places.Location

    within = relationship("WITHIN", f"{__name__}.Location")


class Sector(Revised):
    """A class of economic activity, in a hierarchy of classes."""

    record = sectors.Sector

    within = relationship("WITHIN", f"{__name__}.Sector")


class MasterData(Revised):
    """An entry of a source's own lists, such as units and companies."""

    record = master_data.MasterData


class Parameter(Revised):
    """A global parameter, which every formula of the database may use."""

    record = parameter.Parameter


class QualitySystem(Revised):
    """A pedigree matrix."""

    record = quality.QualitySystem


class ImpactMethod(Revised):
    """A set of impact categories, with its normalisation and weighting."""

    record = impact.ImpactMethod


class ImpactCategory(Revised):
    """One indicator, with its factors as the source gave them."""

    record = impact.ImpactCategory

    digest = StringProperty(required=True)
    factor_count = IntegerProperty(required=True)

    part_of = relationship("PART_OF", ImpactMethod)


class Calculation(Cradlegraph):
    """One run of `compute`. Its results count once it `is_published`."""

    record = calculation.Calculation
    indexed_in_database = ("allocation",)

    is_published = BooleanProperty(required=True)


class Result(Cradlegraph):
    """The result for one product. `scores` are in the order of its calculation's `indicators`."""

    record = calculation.StoredResult

    revision = IntegerProperty(required=True)
    allocation = StringProperty(required=True)

    part_of = relationship("PART_OF", Calculation)


class Exchange(FromRecord, StructuredRel):
    """One exchange as the source gave it. `amount * conversion` is in the flow's reference unit."""

    record = exchange.Exchange
    not_stored = ("flow",)

    position = IntegerProperty(required=True)


class SuppliedBy(FromRecord, StructuredRel):
    """The provider of the exchange at position `exchange`, and the `rule` that chose it."""

    record = Link
    not_stored = ("provider",)

    since = IntegerProperty(required=True)
    until = IntegerProperty()


class Contains(StructuredRel):
    """A member of a product system, a roll-up or an average, whose description has the rest."""

    since = IntegerProperty(required=True)
    until = IntegerProperty()


class Credits(StructuredRel):
    """An actor's part in a dataset: owner, commissioner, generator, documentor or validator."""

    role = StringProperty(required=True)


class Process(Revised):
    """A process. `description`, `modelling` and `administration` are its ISO/TS 14048 parts."""

    record = process.Process
    not_stored = ("exchanges",)
    indexed_in_database = ("key", "id")

    digest = StringProperty(required=True)
    particulars = JsonProperty(CalculationInputs)
    member_count = IntegerProperty()
    basis = StringProperty()  # with members: the backgrounds whose numbers it may hold
    # These three are copied out of the documentation, for search.
    other_names = ArrayProperty()
    summary = StringProperty()
    year = StringProperty()

    exchanges = relationship("EXCHANGE", Flow, Exchange)
    providers = relationship("SUPPLIED_BY", f"{__name__}.Process", SuppliedBy)
    members = relationship("CONTAINS", f"{__name__}.Process", Contains)
    technologies = relationship("USES", Technology)
    sources = relationship("CITES", Source)
    actors = relationship("CREDITS", Actor, Credits)
    place = relationship("LOCATED_IN", Location)
    sectors = relationship("CLASSIFIED_AS", Sector)
    results = relationship("HAS_RESULT", Result)
