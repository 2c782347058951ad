"""What a database was, and the feeds that keep it current."""

from neomodel import ArrayProperty, BooleanProperty, IntegerProperty, JSONProperty, StringProperty

from cradlegraph.graph_model.nodes.base import BytesProperty, Cradlegraph


class Revision(Cradlegraph):
    """Who published revision `since`, when and why, and how many records it touched."""

    since = IntegerProperty(required=True)
    at = StringProperty(required=True)
    author = StringProperty()
    reason = StringProperty()
    added = IntegerProperty()
    changed = IntegerProperty()
    retired = IntegerProperty()
    drafts = ArrayProperty()


class Version(Cradlegraph):
    """A record as it was from revision `began`. It has been history `since` that ended."""

    kind = StringProperty(required=True)
    key = StringProperty(required=True)
    name = StringProperty()
    id_ = StringProperty(db_property="id")
    began = IntegerProperty(required=True)
    since = IntegerProperty(required=True)
    is_retired = BooleanProperty()
    basis = StringProperty()  # the backgrounds whose numbers it may hold
    content = BytesProperty()  # compressed JSON, until it is purged


class Feed(Cradlegraph):
    """It belongs to its database, but to no revision. `handled` has a digest for each record."""

    name = StringProperty(required=True)
    source = StringProperty(required=True)
    is_complete = BooleanProperty()
    last_run = JSONProperty()
    changed_at = StringProperty()
    handled = JSONProperty()
