"""Texts in several languages, numbers, references and classifications."""

from collections.abc import Callable
from typing import TypeVar

from cradlegraph.graph_model.records.record import Classification, LocalText
from cradlegraph.graph_model.records.reference.sectors import classification
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import UnreadableError
from cradlegraph.loaders.xml.node import Node, in_shown_language, is_foreign
from .vocabulary import NAME_PARTS, tidy_id

T = TypeVar("T")

SEPARATOR = "; "


def at(node: Node, path: str) -> Node:
    for name in path.split("/"):
        node = node.child(name)
    return node


def text(node: Node, name: str) -> str:
    """Reads the text to show. One that is not English stays an extra too, for its language."""
    return "\n".join(
        child.peek_content() if is_foreign(child.language) else child.content()
        for child in in_shown_language(node.children(name))
    )


def peek_text(node: Node, name: str) -> str:
    return "\n".join(child.peek_content() for child in in_shown_language(node.children(name)))


def value(node: Node, name: str, parse: Callable[[str], T | None]) -> T | None:
    """Parses a child's text. One that cannot be parsed stays an extra, and is reported."""
    child = node.child(name)
    if not (content := child.peek_content()):
        return None
    if (parsed := parse(content)) is None:
        node.log.count("unreadable_value", f'{name} "{content[:40]}"')
    else:
        child.content()
    return parsed


def number(node: Node, name: str) -> float | None:
    return value(node, name, values.number)


def date(node: Node, name: str) -> str:
    return value(node, name, values.date) or ""


def identity(information: Node, noun: str) -> str:
    if not (id := tidy_id(information.child("UUID").content())):
        raise UnreadableError("missing_name", f"The {noun} has no UUID.", "Give it one.")
    return id


def full_names(node: Node) -> tuple[str, tuple[LocalText, ...]]:
    """Reads the base name with its qualifiers, which also stay extras, in each language."""
    name, local = node.names("baseName")
    qualifiers = [node.children(part) for part in NAME_PARTS]
    parts = [
        name,
        *(first.peek_content() for part in qualifiers for first in in_shown_language(part)[:1]),
    ]

    def qualified(base: LocalText) -> LocalText:
        texts = [
            q.peek_content() for part in qualifiers for q in part if q.language == base.language
        ]
        return LocalText(base.language, SEPARATOR.join(filter(None, (base.text, *texts))))

    return SEPARATOR.join(filter(None, parts)), tuple(map(qualified, local))


def synonyms(node: Node) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, text(node, "synonyms").split(";"))))


def reference(node: Node) -> tuple[str, str]:
    """Reads the id and short description. The rest only repeats what the target says."""
    node.discard("type", "uri", "version")
    description = peek_text(node, "shortDescription")
    node.detach("shortDescription")
    return tidy_id(node.get("refObjectId")), description


def levels(node: Node, name: str) -> tuple[str, ...]:
    children = node.children(name)
    ranks = [values.integer(child.get("level")) for child in children]
    if None not in ranks:
        children = [children[k] for k in sorted(range(len(ranks)), key=lambda k: ranks[k] or 0)]
    return tuple(filter(None, (child.content() for child in children)))


def classifications(information: Node) -> tuple[Classification, ...]:
    classes = []
    for node in information.child("classificationInformation").children("classification"):
        if path := levels(node, "class"):
            system = node.get("name")
            classes.append(Classification(system, path) if system else classification(path))
    return tuple(classes)


def tidy_number(internal_id: str) -> str:
    """Normalises an internal id, which is an integer, so that 01 and 1 are the same."""
    whole = values.integer(internal_id)
    return internal_id.strip() if whole is None else str(whole)


def internal_id(node: Node) -> str:
    return tidy_number(node.peek("dataSetInternalID"))
