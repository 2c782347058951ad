"""The nodes that organise the rest."""

from neomodel import ArrayProperty, BooleanProperty, IntegerProperty, JSONProperty, StringProperty

from cradlegraph.graph_model.nodes.base import Cradlegraph


class GraphFormat(Cradlegraph):
    """The one node that says which version of the format the graph is in."""

    version = IntegerProperty(required=True)
    is_migrating = BooleanProperty()  # the step to this version is not finished
    restorer = StringProperty()  # the last restore to begin
    restored = StringProperty()  # the last to take effect
    is_switching = BooleanProperty()  # one is taking effect now


class Database(Cradlegraph):
    """A named collection. Revision 0 means that nothing is published."""

    name = StringProperty(required=True)
    revision = IntegerProperty(required=True)
    incarnation = StringProperty()
    stamp = StringProperty()
    writer = StringProperty()
    edits = ArrayProperty()
    backgrounds = ArrayProperty()
    visibility = StringProperty()
    members = ArrayProperty()
    overrides = JSONProperty()
    policy = JSONProperty()
    changed_at = StringProperty()


class Scenario(Cradlegraph):
    """Saved choices. It belongs to its database, but to no revision."""

    name = StringProperty(required=True)
    description = StringProperty()
    choices = JSONProperty()
