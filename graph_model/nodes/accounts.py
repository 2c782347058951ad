"""Who may sign in, and how they prove it. No secret is stored as it is."""

from neomodel import IntegerProperty, One, RelationshipTo, StringProperty

from cradlegraph.graph_model.nodes.base import Cradlegraph


class Account(Cradlegraph):
    """Someone who can sign in."""

    name = StringProperty(required=True)
    role = StringProperty(required=True)
    password_hash = StringProperty(required=True)
    created_at = StringProperty(required=True)


class Token(Cradlegraph):
    """An API token. Its uid has the hash of its secret."""

    id_ = StringProperty(db_property="id", required=True)
    label = StringProperty()
    created_at = StringProperty(required=True)
    expires_at = StringProperty()

    account = RelationshipTo(Account, "OPENS", cardinality=One)


class Session(Cradlegraph):
    """A browser that has signed in. Its uid has the hash of its cookie."""

    expires_at = StringProperty(required=True)

    account = RelationshipTo(Account, "OPENS", cardinality=One)


class Throttle(Cradlegraph):
    """The recent attempts to sign in under one name, or from one address."""

    attempts = IntegerProperty(required=True)
    expires_at = StringProperty(required=True)
