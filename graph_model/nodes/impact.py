"""Impact methods and the results calculated with them."""

from neomodel import (
    ArrayProperty,
    BooleanProperty,
    IntegerProperty,
    JSONProperty,
    One,
    RelationshipTo,
    StringProperty,
)

from cradlegraph.graph_model.nodes.base import BytesProperty, Cradlegraph, Revised


class ImpactMethod(Revised):
    """A set of impact categories, with its normalisation and weighting."""

    name = StringProperty(required=True)
    id_ = StringProperty(db_property="id")
    description = StringProperty()
    weighting_sets = JSONProperty()
    extras = JSONProperty()


class ImpactCategory(Revised):
    """One indicator, with its factors as the source gave them."""

    method = StringProperty(required=True)
    name = StringProperty(required=True)
    unit = StringProperty(required=True)
    factors = JSONProperty()
    id_ = StringProperty(db_property="id")
    description = StringProperty()
    extras = JSONProperty()
    digest = StringProperty(required=True)
    factor_count = IntegerProperty(required=True)

    part_of = RelationshipTo(ImpactMethod, "PART_OF", cardinality=One)


class Calculation(Cradlegraph):
    """One run over a whole database. Its results count once it `is_published`."""

    revision = IntegerProperty(required=True)
    allocation = StringProperty(required=True)
    computed_at = StringProperty(required=True)
    indicators = JSONProperty()
    flows = ArrayProperty()
    characterised = ArrayProperty()
    basis = StringProperty()
    sampling = JSONProperty()
    is_published = BooleanProperty(required=True)


class Result(Cradlegraph):
    """The cumulative result for one unit of one product."""

    revision = IntegerProperty(required=True)
    allocation = StringProperty(required=True)
    product = StringProperty(required=True)
    unit = StringProperty(required=True)
    scores = ArrayProperty()
    cut_offs = IntegerProperty()
    ambiguous_links = IntegerProperty()
    uncharacterised_flows = IntegerProperty()
    unallocated = IntegerProperty()
    left_out = IntegerProperty()
    other = IntegerProperty()
    uncharacterised_by_method = ArrayProperty()
    inventory = BytesProperty()
    ranges = ArrayProperty()
    failed_samples = IntegerProperty()

    part_of = RelationshipTo(Calculation, "PART_OF", cardinality=One)
