"""Fields that the schema has no place for, carried in an object's `otherProperties`.

They are sealed with a digest of the object. Once another tool has changed the object, they only
fill its gaps, and those that bear on numbers are no longer trusted.
"""

import hashlib
from collections.abc import Mapping
from functools import cache
from typing import Any

import msgspec

from cradlegraph.graph_model.records.record import R, Record
from cradlegraph.loaders.common.identifiers import EXTENSION
from cradlegraph.loaders.common.problem_log import UnreadableError
from .entity import Entity, Json

_OTHER = "otherProperties"
_SEAL = "seal"
_NUMERIC = (
    *("allocation", "amount", "compartment", "conversion", "direction", "flow_id", "properties"),
    *("formula", "role", "uncertainty", "unit", "value"),
)


def _seal(content: Json) -> str:
    standard = {key: value for key, value in content.items() if key != _OTHER}
    return hashlib.sha256(msgspec.json.encode(standard, order="sorted")).hexdigest()[:16]


def attach(content: Json, fields: Json) -> Json:
    if not fields:
        return content
    return {**content, _OTHER: {EXTENSION: {**fields, _SEAL: _seal(content)}}}


def differences(record: R, read_back: R) -> Json:
    """Returns what `update_record` needs to turn the record as read back into the true one.

    Extras are added rather than replaced, so `record` must have only those that are not written.
    """
    changes: Json = {}
    for name in record.__struct_fields__:
        value, read_value = getattr(record, name), getattr(read_back, name)
        if value is read_value or value == read_value:
            continue
        is_nested = isinstance(value, Record) and isinstance(read_value, Record)
        changes[name] = differences(value, read_value) if is_nested else msgspec.to_builtins(value)
    return changes


def read_records(entity: Entity, key: str, kind: type[R]) -> list[R] | None:
    """Reads a list of whole records among the additions, or None if there is no such list."""
    if (items := _additions(entity).get(key)) is None:
        return None
    try:
        return [msgspec.convert(item, kind) for item in msgspec.convert(items, list[Json])]
    except msgspec.ValidationError as error:
        raise UnreadableError(
            "malformed_json",
            f'The "{key}" in {_OTHER} cannot be read ({error}).',
            "Remove them, or export the dataset again.",
        ) from error


def _additions(entity: Entity) -> Json:
    other = entity.peek(_OTHER)
    fields = other.get(EXTENSION) if isinstance(other, dict) else None
    return fields if isinstance(fields, dict) else {}


def apply_extension(record: R, entity: Entity) -> R:
    """Returns the record with its additions, and with all that is unread as its extras."""
    fields = dict(_additions(entity))
    if fields:
        is_unchanged = fields.pop(_SEAL, None) == _seal(entity.content)
        stale = [] if is_unchanged else [name for name in _NUMERIC if fields.pop(name, None)]
        if stale:
            entity.log.warn(
                "edited_export",
                f"It was changed after Cradlegraph wrote it, so the {', '.join(stale)} noted in "
                f"{_OTHER} cannot be trusted. Only openLCA's own fields are used.",
                "Check that they say what you mean.",
            )
        try:
            record = update_record(record, fields, overrule=is_unchanged)
        except msgspec.ValidationError as error:
            entity.log.count("unreadable_value", f"{_OTHER} ({error})")
        else:
            others = {k: v for k, v in entity.take(_OTHER).items() if k != EXTENSION}
            entity.keep(_OTHER, others)
    if "extras" in record.__struct_fields__ and (rest := entity.rest()):
        return update_record(record, {"extras": msgspec.to_builtins(rest)})
    return record


@cache
def _types(kind: type[Record]) -> dict[str, Any]:
    return {field.name: field.type for field in msgspec.structs.fields(kind)}


def update_record(record: R, fields: Json, *, overrule: bool = True) -> R:
    changes = {}
    for name, kind in _types(type(record)).items():
        if name not in fields:
            continue
        old, new = getattr(record, name), fields[name]
        if isinstance(old, Record) and isinstance(new, dict):
            changes[name] = update_record(old, new, overrule=overrule)
        elif name == "extras":
            changes[name] = old + msgspec.convert(new, kind)
        elif overrule or old in (None, "", ()):
            changes[name] = msgspec.convert(new, kind)
    return msgspec.structs.replace(record, **changes)


def with_fields(record: R, by_path: Mapping[str, Any]) -> R:
    """Sets fields by their dotted paths, passing over what is unstated."""
    tree: Json = {}
    for path, value in by_path.items():
        if value not in (None, "", (), []):
            *parents, name = path.split(".")
            branch = tree
            for parent in parents:
                branch = branch.setdefault(parent, {})
            branch[name] = value
    return update_record(record, msgspec.to_builtins(tree))
