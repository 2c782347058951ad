"""The zip that is being written, and what all its entities have in common."""

import hashlib
import uuid
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, TypeVar

import msgspec

from cradlegraph.graph_model.records.record import Extra, derived_id
from cradlegraph.graph_model.records.reference.places import locate
from cradlegraph.loaders.common import values
from cradlegraph.loaders.exporting.collection import Losses, add_member
from ..entity import Json
from ..extension import attach
from ..vocabulary import FOLDERS

T = TypeVar("T")

HIDDEN = "is kept in otherProperties, where only Cradlegraph reads it."
ROOT_KEYS: dict[str, type] = {"version": str, "lastChange": str, "category": str, "tags": list[str]}


def code_of(codes: Mapping[str, T], meaning: T | None) -> str | None:
    return next((code for code, value in codes.items() if value is meaning), None)


def compact(content: Json) -> Json:
    return {key: value for key, value in content.items() if value not in (None, "", (), [], {})}


def ref(kind: str, id: str, name: str = "", **fields: Any) -> Json:
    return compact({"@type": kind, "@id": id, "name": name, **fields})


def day(text: str) -> str:
    """Pads a date to a day, since openLCA knows no bare year or month."""
    date = values.date(text) or ""
    return date and date + "-01-01"[len(date) - 4 :]


def moment(text: str) -> str:
    date = day(text)
    return f"{date}T00:00:00Z" if len(date) == len("2019-01-01") else date


def restore_extras(
    extras: tuple[Extra, ...], keys: Mapping[str, type]
) -> tuple[Json, tuple[Extra, ...]]:
    """Returns the extras that stood under these keys in a JSON-LD source, and the others."""
    content: Json = {}
    others = []
    for extra in extras:
        kind = keys.get(extra.path)
        if kind and extra.path not in content:
            with suppress(msgspec.DecodeError):
                text = extra.value
                content[extra.path] = text if kind is str else msgspec.json.decode(text, type=kind)
                continue
        others.append(extra)
    return content, tuple(others)


class Archive:
    def __init__(self, archive: zipfile.ZipFile, losses: Losses) -> None:
        self._zip = archive
        self._paths: set[str] = set()
        self.losses = losses

    def put(self, path: str, content: Json) -> None:
        add_member(self._zip, path, msgspec.json.encode(content))
        self._paths.add(path)

    def has(self, kind: str, id: str) -> bool:
        return f"{FOLDERS[kind]}/{id}.json" in self._paths

    def add(self, kind: str, id: str, content: Json, additions: Json | None = None) -> Json:
        """Writes an entity unless it is there already, and gives a reference to it."""
        if not self.has(kind, id):
            whole = attach({"@type": kind, "@id": id, **compact(content)}, additions or {})
            self.put(f"{FOLDERS[kind]}/{id}.json", whole)
        return ref(kind, id, content.get("name", ""))

    def report_hidden(self, what: str, example: str, *, changes_results: bool = False) -> None:
        self.losses.add(f"{what} {HIDDEN}", example, changes_results=changes_results)

    def location(self, code: str) -> Json | None:
        if not code:
            return None
        place = locate(code)
        if place.code == code != place.name:
            # openLCA's reference locations have the name-based UUID of their lower-case code.
            digest = hashlib.md5(code.lower().encode(), usedforsecurity=False).digest()
            id = str(uuid.UUID(bytes=digest, version=3))
        else:
            id = derived_id("Location", code)
        return self.add("Location", id, {"name": place.name, "code": code})

    def currency(self, code: str) -> Json | None:
        if not code:
            return None
        id = derived_id("Currency", code)
        if not self.has("Currency", id):
            what = "Currencies are written without exchange rates, each as its own reference."
            self.losses.add(what, code)
        content = {"name": code, "code": code, "conversionFactor": 1.0}
        return self.add("Currency", id, {**content, "refCurrency": ref("Currency", id, code)})
