"""What a user has decided about a database: its backgrounds, pins and mappings."""

import msgspec

from cradlegraph.graph_model.records.study.overrides import Overrides
from cradlegraph.graph_model.store.revisions.revision import THE_DATABASE, Revision
from cradlegraph.graph_model.store.revisions.view import View


def overrides(view: View, database: str) -> Overrides:
    rows = view.read(f"{THE_DATABASE} RETURN d.overrides", database)
    return msgspec.json.decode(rows[0][0] or "{}" if rows else "{}", type=Overrides)


def set_overrides(revision: Revision, chosen: Overrides) -> None:
    text = msgspec.json.encode(chosen).decode()
    revision.on_publishing(f"{THE_DATABASE} SET d.overrides = $text", text=text)


def set_owner(revision: Revision, name: str) -> None:
    """A new database is private, and has whoever made it as its member."""
    query = f"{THE_DATABASE} SET d.members = $members REMOVE d.visibility"
    revision.on_publishing(query, members=[name] if name else [])


def set_backgrounds(revision: Revision, names: list[str]) -> None:
    revision.on_publishing(f"{THE_DATABASE} SET d.backgrounds = $names", names=names)
