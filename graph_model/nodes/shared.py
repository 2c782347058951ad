"""The nodes that processes share. Each holds the record of the same name."""

from neomodel import (
    ArrayProperty,
    BooleanProperty,
    FloatProperty,
    IntegerProperty,
    JSONProperty,
    RelationshipTo,
    StringProperty,
    ZeroOrOne,
)

from cradlegraph.graph_model.nodes.base import Revised


class Flow(Revised):
    """A product, a waste or an elementary flow."""

    # neomodel reserves the attribute `id`.
    id_ = StringProperty(db_property="id", required=True)
    name = StringProperty(required=True)
    kind = StringProperty(required=True)
    reference_unit = StringProperty(required=True)
    unit = StringProperty()
    compartment = ArrayProperty()
    direction = StringProperty()
    cas = StringProperty()
    unspsc = StringProperty()
    land_cover = StringProperty()
    formula = StringProperty()
    nomenclature = StringProperty()
    description = StringProperty()
    synonyms = ArrayProperty()
    local_names = JSONProperty()
    classifications = JSONProperty()
    properties = JSONProperty()
    tags = ArrayProperty()
    has_derived_id = BooleanProperty()
    extras = JSONProperty()


class Technology(Revised):
    """A technology and the phases of its life."""

    name = StringProperty(required=True)
    description = StringProperty()
    group = StringProperty()
    development_date = StringProperty()
    early_adoption_date = StringProperty()
    mature_date = StringProperty()
    phase_out_date = StringProperty()


class Source(Revised):
    """A publication or other origin of data."""

    id_ = StringProperty(db_property="id", required=True)
    title = StringProperty()
    authors = ArrayProperty()
    year = IntegerProperty()
    type = StringProperty()
    editors = StringProperty()
    anthology = StringProperty()
    journal = StringProperty()
    volume = StringProperty()
    issue = StringProperty()
    pages = StringProperty()
    publisher = StringProperty()
    place = StringProperty()
    url = StringProperty()
    citation = StringProperty()
    comment = StringProperty()
    extras = JSONProperty()


class Actor(Revised):
    """A person or an organisation."""

    id_ = StringProperty(db_property="id", required=True)
    name = StringProperty()
    organisation = StringProperty()
    address = StringProperty()
    country = StringProperty()
    email = StringProperty()
    telephone = StringProperty()
    fax = StringProperty()
    website = StringProperty()
    credentials = ArrayProperty()
    comment = StringProperty()
    extras = JSONProperty()


class Location(Revised):
    """A place, within a larger one."""

    code = StringProperty(required=True)
    name = StringProperty(required=True)
    parent = StringProperty()

    within = RelationshipTo("Location", "WITHIN", cardinality=ZeroOrOne)


class Sector(Revised):
    """A class of economic activity, within a wider one."""

    system = StringProperty(required=True)
    code = StringProperty(required=True)
    name = StringProperty(required=True)
    parent = StringProperty()

    within = RelationshipTo("Sector", "WITHIN", cardinality=ZeroOrOne)


class MasterData(Revised):
    """An entry of the source's own lists that has no node of its own."""

    kind = StringProperty(required=True)
    id_ = StringProperty(db_property="id", required=True)
    name = StringProperty()
    extras = JSONProperty()


class Parameter(Revised):
    """A variable that every formula of the database may use."""

    name = StringProperty(required=True)
    value = FloatProperty()
    formula = StringProperty()
    id_ = StringProperty(db_property="id")
    label = StringProperty()
    unit = StringProperty()
    description = StringProperty()
    uncertainty = JSONProperty()
    pedigree = JSONProperty()
    extras = JSONProperty()


class QualitySystem(Revised):
    """A pedigree matrix."""

    name = StringProperty(required=True)
    id_ = StringProperty(db_property="id")
    description = StringProperty()
    indicators = JSONProperty()
    extras = JSONProperty()
