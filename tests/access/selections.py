"""Builds GraphQL documents that reach every field, from the schema and rules.toml."""

import tomllib
from pathlib import Path
from string import Template

from graphql import get_named_type, is_object_type

from cradlegraph.api.graphql.schema import schema

SCHEMA = schema._schema
TYPES = {
    name: kind
    for name, kind in SCHEMA.type_map.items()
    if is_object_type(kind) and not name.startswith("__")
}
TABLE = tomllib.loads(Path(__file__).with_name("rules.toml").read_text("utf-8"))
LISTED = [
    (f"{kind}.{field}", rule)
    for rule, kinds in TABLE["fields"].items()
    for kind, fields in kinds.items()
    for field in fields.split()
]
RULES = dict(LISTED)
ENTRANCES = TABLE["entrances"]
ARGUMENTS = {
    f"{kind}.{field}": text
    for kind, fields in TABLE["arguments"].items()
    for field, text in fields.items()
}


def fields_of(kind):
    return [f"{kind}.{name}" for name in TYPES[kind].fields]


def type_of(field):
    """The name of its object type, or None for a plain value."""
    kind, name = field.split(".")
    found = get_named_type(TYPES[kind].fields[name].type).name
    return found if found in TYPES else None


def _selected(kind):
    """A type with an entrance is asked for in full there, and only named elsewhere."""
    if kind in ENTRANCES:
        return [f for f in fields_of(kind) if f.split(".")[1] in ("key", "name")]
    return fields_of(kind)


def below(field):
    """Every field that `call` selects under this one."""
    kind = type_of(field)
    return {f for own in (_selected(kind) if kind else ()) for f in (own, *below(own))}


def call(field):
    arguments = f"({ARGUMENTS[field]})" if field in ARGUMENTS else ""
    inner = f" {{ ...{kind} }}" if (kind := type_of(field)) else ""
    return field.split(".")[1] + arguments + inner


def entered(fields):
    """The whole way from the root to some fields of one type with an entrance."""
    steps = ['database(name: "$database")', *ENTRANCES[fields[0].split(".")[0]].split()]
    return " { ".join([*steps, " ".join(map(call, fields))]) + " }" * len(steps)


def filled(text, database, **more):
    names = ("mill", "quarry", "stone", "gas", "study", "sum", "mean")
    ids = {name: database.id(name) for name in names}
    return Template(text).substitute(ids | more, database=database.name)


def document(operation, body, fields, database, **more):
    kinds = {type_of(own) for field in fields for own in (field, *below(field))} - {None}
    fragments = [
        f"fragment {kind} on {kind} {{ {' '.join(map(call, _selected(kind)))} }}"
        for kind in sorted(kinds)
    ]
    return filled("\n".join([f"{operation} {{ {body} }}", *fragments]), database, **more)


def root_document(field, database, **more):
    return document(field.split(".")[0].lower(), call(field), [field], database, **more)


def shown(value, kind):
    """The fields that have data in an answer of that type."""
    if isinstance(value, list):
        return {field for item in value for field in shown(item, kind)}
    found = set()
    for name, inner in (value or {}).items():
        if inner not in (None, [], ""):
            found.add(field := f"{kind}.{name}")
            found |= shown(inner, type_of(field)) if type_of(field) else set()
    return found
