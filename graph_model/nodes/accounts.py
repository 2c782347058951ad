"""Who may sign in, and how they prove it. No secret is stored as it is."""

from neomodel import (
    DateTimeNeo4jFormatProperty,
    IntegerProperty,
    One,
    RelationshipTo,
    StringProperty,
)

from graph_model.nodes.base import Cradlegraph


class Account(Cradlegraph):
    """Its `password` is an Argon2 hash."""

    name = StringProperty(required=True)
    role = StringProperty(required=True)
    password = StringProperty(required=True)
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
    ends = DateTimeNeo4jFormatProperty(required=True)
