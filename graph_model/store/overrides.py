"""What a user has decided about a database: its backgrounds, pins and mappings."""

from ..records.study.overrides import Overrides
from .properties import from_json, to_json
from .revisions.revision import THE_DATABASE, Revision
from .revisions.view import View


def overrides(view: View, database: str) -> Overrides:
    rows = view.read(f"{THE_DATABASE} RETURN d.overrides", database)
    return from_json(Overrides, rows[0][0] if rows else None)


def set_overrides(revision: Revision, chosen: Overrides) -> None:
    revision.on_publishing(f"{THE_DATABASE} SET d.overrides = $text", text=to_json(chosen))


def set_owner(revision: Revision, name: str) -> None:
    """Makes a new database private, with whoever made it as its only member."""
    query = f"{THE_DATABASE} SET d.members = $members REMOVE d.visibility"
    revision.on_publishing(query, members=[name] if name else [])


def set_backgrounds(revision: Revision, names: list[str]) -> None:
    revision.on_publishing(f"{THE_DATABASE} SET d.backgrounds = $names", names=names)
