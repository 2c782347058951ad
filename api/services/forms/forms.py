"""The fields of each kind of record, as a form asks for them."""

import types
import typing
from collections.abc import Collection, Iterator
from enum import Enum, StrEnum
from functools import cache
from typing import Any

import msgspec
from msgspec.structs import replace

from cradlegraph.compute.curation.review_trust import REVIEWS
from cradlegraph.compute.validation.rules import mandatory_fields
from cradlegraph.graph_model import settings
from cradlegraph.graph_model.records.curation.fields import words_for
from cradlegraph.graph_model.records.curation.kinds import RECORD_TYPES, Profile, RecordKind
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.record import Attachment, Record
from ..core.docstrings import description_of
from ..core.workspace import View
from ..curation.curators import is_alone
from . import guidance

# What an entry leaves out of these is worked out.
_COMPLETED = (*RECORD_TYPES.values(), Exchange)


class FieldType(StrEnum):
    """What a field holds. A GROUP holds the fields whose paths begin with its own. A FILE is an
    object with `name`, `media_type` and, in Base64, `content`.
    """

    TEXT = "text"
    LONG_TEXT = "long_text"
    DATE = "date"
    NUMBER = "number"
    INTEGER = "integer"
    BOOLEAN = "boolean"
    CHOICE = "choice"
    FILE = "file"
    GROUP = "group"


class Term(Record, frozen=True):
    """A value that a field may take."""

    value: str
    """As it is written in the record."""
    label: str
    """In words."""


class FormField(Record, frozen=True):
    """One field of a record."""

    path: str
    """Its place in the record. [] stands for each item of a list, as in exchanges[].unit."""
    label: str
    """Its name in words."""
    help: str
    """What it wants."""
    type: FieldType
    """What it holds or, for a list, what each item does."""
    is_list: bool
    """Whether it holds a list."""
    default: str
    """For a choice or a boolean, what holds if it is left out. Empty: it is then not stated."""
    choices: tuple[Term, ...]
    """For a choice, its only values."""
    terms: tuple[Term, ...]
    """For a text, the recommended values. Others are allowed."""
    refers_to: RecordKind | None
    """The kind of record whose id, or for a technology whose name, it holds."""
    is_needed: bool
    """Whether the profile demands it."""
    is_integral: bool
    """Whether its group cannot be read without it."""
    is_kept: bool
    """Whether it is worked out or comes from an import. Give it back as it was read."""


class Form(Record, frozen=True):
    """What can be said of one kind of record."""

    fields: tuple[FormField, ...]
    """Its fields, each group before those that it holds."""
    largest_attachment: float
    """The size limit of an attached file, in MB."""


_PLAIN = {
    str: FieldType.TEXT,
    float: FieldType.NUMBER,
    int: FieldType.INTEGER,
    bool: FieldType.BOOLEAN,
    Attachment: FieldType.FILE,
}


def form_for(kind: RecordKind, profile: Profile, *, alone: bool = True) -> Form:
    """Returns a record's form. Unless `alone`, reviews are read-only: only approvals add them."""
    fields = tuple(
        field if alone or field.path != REVIEWS else replace(field, is_kept=True)
        for field in _form_fields(kind, profile)
        if alone or not field.path.startswith(f"{REVIEWS}[]")
    )
    return Form(fields, settings.MAX_ATTACHMENT_MB.get())


def form_in(view: View, kind: RecordKind, profile: Profile) -> Form:
    return form_for(kind, profile, alone=is_alone(view))


@cache
def _form_fields(kind: RecordKind, profile: Profile) -> tuple[FormField, ...]:
    return tuple(_fields(RECORD_TYPES[kind], "", mandatory_fields(profile, kind)))


def _fields(owner: type[Record], prefix: str, needed: Collection[str]) -> Iterator[FormField]:
    for field in msgspec.structs.fields(owner):
        name, path = field.name, prefix + field.name
        item_type, is_list = _item_type(field.type)
        place = f"{owner.__name__}.{name}"
        label, help = guidance.WORDING.get(place, ("", ""))
        kind, is_read_only = (
            _field_type(item_type, place),
            guidance.is_among(place, guidance.READ_ONLY),
        )
        choices = item_type if kind is FieldType.CHOICE else ()
        yield FormField(
            path,
            label or _capitalise(words_for(name)),
            help or description_of(owner, name).replace("`", ""),
            kind,
            is_list,
            str(field.default).lower() if isinstance(field.default, bool | Enum) else "",
            tuple(Term(c.value, _capitalise(c.value.replace("_", " "))) for c in choices),
            tuple(Term(value, words) for value, words in guidance.terms_for(place)),
            guidance.REFERENCES.get(name),
            path in needed,
            field.required and owner not in _COMPLETED,
            is_read_only,
        )
        if kind is FieldType.GROUP and not is_read_only:
            yield from _fields(item_type, f"{path}[]." if is_list else f"{path}.", needed)


def _item_type(hint: Any) -> tuple[Any, bool]:
    if isinstance(hint, types.UnionType):
        return _item_type(typing.get_args(hint)[0])
    if typing.get_origin(hint) is tuple:
        return _item_type(typing.get_args(hint)[0])[0], True
    return hint, False


def _field_type(item_type: Any, place: str) -> FieldType:
    if item_type is str and guidance.is_among(place, guidance.DATES):
        return FieldType.DATE
    if item_type is str and guidance.is_among(place, guidance.LONG_TEXTS):
        return FieldType.LONG_TEXT
    return _PLAIN.get(item_type) or (
        FieldType.CHOICE if issubclass(item_type, Enum) else FieldType.GROUP
    )


def _capitalise(words: str) -> str:
    return words[:1].upper() + words[1:]
