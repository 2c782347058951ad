"""The process and everything that it points to."""

from neomodel import (
    ArrayProperty,
    BooleanProperty,
    FloatProperty,
    IntegerProperty,
    JSONProperty,
    RelationshipTo,
    StringProperty,
    StructuredRel,
    ZeroOrOne,
)

from cradlegraph.graph_model.nodes.base import Revised
from cradlegraph.graph_model.nodes.impact import Result
from cradlegraph.graph_model.nodes.shared import Actor, Flow, Location, Sector, Source, Technology


class Exchange(StructuredRel):
    """One exchange as the source gave it. `amount * conversion` is in the reference unit."""

    position = IntegerProperty(required=True)
    direction = StringProperty(required=True)
    role = StringProperty(required=True)
    amount = FloatProperty()
    unit = StringProperty(required=True)
    conversion = FloatProperty(required=True)
    id_ = StringProperty(db_property="id")
    provider_id = StringProperty()
    location = StringProperty()
    is_infrastructure = BooleanProperty()
    uncertainty = JSONProperty()
    comment = StringProperty()
    documentation = JSONProperty()


class SuppliedBy(StructuredRel):
    """The provider of the exchange at position `exchange`, and the rule that chose it."""

    exchange = IntegerProperty(required=True)
    product = StringProperty(required=True)
    sign = IntegerProperty(required=True)
    rule = StringProperty(required=True)
    candidates = IntegerProperty()
    instead_of = StringProperty()
    doubt = StringProperty()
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
    """A process, with its ISO/TS 14048 documentation in three JSON properties."""

    id_ = StringProperty(db_property="id", required=True)
    name = StringProperty(required=True)
    format = StringProperty(required=True)
    location = StringProperty()
    type = StringProperty(required=True)
    is_infrastructure = BooleanProperty()
    allocation = JSONProperty()
    parameters = JSONProperty()
    technology_names = ArrayProperty()
    description = JSONProperty()
    modelling = JSONProperty()
    administration = JSONProperty()
    extras = JSONProperty()
    declared_results = JSONProperty()
    particulars = JSONProperty()
    member_count = IntegerProperty()
    basis = StringProperty()  # with members: the backgrounds whose numbers it may hold
    other_names = ArrayProperty()
    summary = StringProperty()
    year = StringProperty()
    digest = StringProperty(required=True)

    exchanges = RelationshipTo(Flow, "EXCHANGE", model=Exchange)
    providers = RelationshipTo("Process", "SUPPLIED_BY", model=SuppliedBy)
    members = RelationshipTo("Process", "CONTAINS", model=Contains)
    technologies = RelationshipTo(Technology, "USES")
    sources = RelationshipTo(Source, "CITES")
    actors = RelationshipTo(Actor, "CREDITS", model=Credits)
    place = RelationshipTo(Location, "LOCATED_IN", cardinality=ZeroOrOne)
    sectors = RelationshipTo(Sector, "CLASSIFIED_AS")
    results = RelationshipTo(Result, "HAS_RESULT")
