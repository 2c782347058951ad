"""The nodes that belong to no revision. Those for signing in belong to no database either."""

from neomodel import IntegerProperty, StringProperty

from ..records import access
from ..records.curation import drafts, feed
from ..records.study import choices
from .base import Cradlegraph, JsonProperty, relationship


class Scenario(Cradlegraph):
    """Choices that are saved under a name."""

    record = choices.Scenario


class Draft(Cradlegraph):
    """A proposed change of one record, with its comments and review.

    `proposal` lists the record, its base, its original and its related records.
    """

    record = drafts.Draft
    deferred = ("proposal",)

    proposal = JsonProperty(list)


class Feed(Cradlegraph):
    """A feed's `source` and last run. `handled` has a digest of each record that it delivered."""

    record = feed.Feed
    deferred = ("source", "handled")

    source = StringProperty()
    handled = JsonProperty(dict[str, dict[str, str]])


class Account(Cradlegraph):
    """Someone who can sign in."""

    record = access.Account

    password_hash = StringProperty(required=True)


class Token(Cradlegraph):
    """An API token. Its `uid` has the hash of its secret."""

    record = access.Token
    not_stored = ("account",)

    account = relationship("OPENS", Account)


class Session(Cradlegraph):
    """A browser that has signed in. Its `uid` has the hash of its cookie."""

    expires_at = StringProperty(required=True)

    account = relationship("OPENS", Account)


class Throttle(Cradlegraph):
    """The recent attempts to sign in under one name, or from one address."""

    attempts = IntegerProperty(required=True)
    expires_at = StringProperty(required=True)
