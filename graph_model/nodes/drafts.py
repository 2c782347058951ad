"""Changes that wait to be published, and the record of their review."""

from neomodel import ArrayProperty, BooleanProperty, IntegerProperty, JSONProperty, StringProperty

from cradlegraph.graph_model.nodes.base import Cradlegraph


class Draft(Cradlegraph):
    """It belongs to its database, but to no revision. `proposal` has the record and its base."""

    id_ = StringProperty(db_property="id", required=True)
    kind = StringProperty(required=True)
    key = StringProperty(required=True)
    name = StringProperty(required=True)
    state = StringProperty(required=True)
    edition = IntegerProperty(required=True)
    reason = StringProperty(required=True)
    editors = ArrayProperty(required=True)
    changed_at = StringProperty(required=True)
    is_new = BooleanProperty()
    retires = BooleanProperty()
    merges = ArrayProperty()
    feed = StringProperty()
    reviewers = ArrayProperty()
    faults = JSONProperty()
    failed_checks = JSONProperty()
    comments = JSONProperty()
    events = JSONProperty()
    approval = JSONProperty()
    revision = IntegerProperty()
    relinked = ArrayProperty()
    proposal = JSONProperty(required=True)
