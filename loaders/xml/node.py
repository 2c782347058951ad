"""An element that remembers what has been read from it, so that the rest can be kept."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import TypeVar

from lxml import etree

from cradlegraph.graph_model.records.record import Extra, LocalText
from ..common import values
from ..common.problem_log import ProblemLog
from .document import Element

T = TypeVar("T")

LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_PLAIN: tuple[list[str], ...] = ([LANGUAGE], [])
_SCHEMA_HINT = "{http://www.w3.org/2001/XMLSchema-instance}"


@lru_cache(maxsize=1024)
def _without_namespace(tag: str) -> str:
    return tag.rpartition("}")[2]


class Node:
    """An element from which reading takes a value away, while `peek` leaves it.

    Names have no namespace, and text is trimmed. A missing element reads as an empty one, and a
    value that cannot be read stays for `rest` and is reported.
    """

    __slots__ = ("_attributes", "_element", "_opened", "_text", "_unopened", "log")

    def __init__(self, element: Element | None, log: ProblemLog) -> None:
        self.log = log
        self._element = element
        self._opened: dict[str, list[Node]] = {}
        unopened: dict[str, list[Element]] = {}
        self._unopened = unopened
        if element is None:
            self._attributes: dict[str, str] = {}
            self._text: str | None = None
            return
        self._attributes = dict(element.items())
        self._text = element.text
        for child in element[:]:
            name = _without_namespace(child.tag)  # type: ignore[arg-type]
            if name in unopened:
                unopened[name].append(child)
            else:
                unopened[name] = [child]

    @property
    def language(self) -> str:
        return self._attributes.get(LANGUAGE, "").strip()

    def get(self, attribute: str) -> str:
        return self._attributes.pop(attribute, "").strip()

    def peek(self, attribute: str) -> str:
        return self._attributes.get(attribute, "").strip()

    def discard(self, *attributes: str) -> None:
        for attribute in attributes:
            self._attributes.pop(attribute, None)

    def number(self, attribute: str) -> float | None:
        return (
            self._parse_attribute(attribute, values.number)
            if attribute in self._attributes
            else None
        )

    def integer(self, attribute: str) -> int | None:
        return self._parse_attribute(attribute, values.integer)

    def flag(self, attribute: str) -> bool | None:
        return self._parse_attribute(attribute, values.flag)

    def date(self, attribute: str) -> str:
        return self._parse_attribute(attribute, values.date) or ""

    def coded(self, attribute: str, meanings: Mapping[int, T]) -> T | None:
        code = values.integer(self.peek(attribute))
        if code is not None and code in meanings:
            self.discard(attribute)
            return meanings[code]
        return self._parse_attribute(attribute, lambda text: None)

    def _parse_attribute(self, attribute: str, parse: Callable[[str], T | None]) -> T | None:
        text = self._attributes.get(attribute)
        if not text:
            return None
        value = parse(text)
        if value is not None:
            del self._attributes[attribute]
        elif text.strip():
            self.log.count("unreadable_value", f'{attribute}="{text[:40]}"')
        return value

    def peek_content(self) -> str:
        if self._text is None and not self._unopened:
            return ""
        if self._unopened and self._element is not None:
            return "".join(self._element.itertext()).strip()
        return (self._text or "").strip()

    def content(self) -> str:
        """Takes the element's text, with that of any markup inside it."""
        text = self.peek_content()
        self._text = None
        self._unopened.clear()
        return text

    def remaining(self) -> Collection[str]:
        """Returns the names of the children that nothing has asked for yet."""
        return self._unopened.keys()

    def children(self, name: str) -> list["Node"]:
        """Returns the children of that name. What is not read from them stays in `rest`."""
        if name in self._unopened:
            self._opened[name] = [Node(e, self.log) for e in self._unopened.pop(name)]
        return self._opened.get(name, [])

    def child(self, name: str) -> "Node":
        nodes = self._opened.get(name) or self.children(name)
        return nodes[0] if nodes else Node(None, self.log)

    def peek_elements(self, name: str) -> Sequence[Element]:
        """Returns raw children, for a reader's short cut that then calls `discard_children`."""
        return self._unopened.get(name, ())

    def discard_children(self, name: str) -> None:
        del self._unopened[name]

    def detach(self, name: str) -> list["Node"]:
        """Takes children that become records in themselves, each with a separate `rest`."""
        if name in self._unopened:
            return [Node(element, self.log) for element in self._unopened.pop(name)]
        return self._opened.pop(name, [])

    def detach_in_order(self, *names: str) -> list[Element]:
        """Takes the children of several names as raw elements, in the document's order."""
        wanted = {element for name in names for element in self._unopened.pop(name, ())}
        in_order = () if self._element is None else self._element
        return [element for element in in_order if element in wanted]

    def texts(self, name: str) -> tuple[str, ...]:
        """Takes the text of each such child, in every language."""
        if name not in self._unopened and name not in self._opened:
            return ()
        return tuple(filter(None, [child.content() for child in self.children(name)]))

    def text(self, name: str) -> str:
        """Takes the text of such children in the language that is shown, a line for each."""
        elements = self._unopened.get(name, ())
        if not elements and name not in self._opened:
            return ""
        if len(elements) == 1:
            element = elements[0]
            if not len(element) and element.keys() in _PLAIN:
                del self._unopened[name]
                return (element.text or "").strip()
        return "\n".join(child.content() for child in in_shown_language(self.children(name)))

    def names(self, name: str) -> tuple[str, tuple[LocalText, ...]]:
        """Takes the name that is shown, and the name in each language other than English."""
        children = self.children(name)
        first = in_shown_language(children)[:1]
        text = first[0].peek_content() if first else ""
        local = tuple(
            LocalText(child.language, child.content())
            for child in children
            if is_foreign(child.language) and child.peek_content()
        )
        for child in first:
            child.content()
        return text, local

    def fingerprint(self, attributes: Iterable[str], children: Iterable[str]) -> Hashable:
        """Returns a key that nodes share if these parts agree, so that only one need be read."""
        marks: list[object] = [*map(self._attributes.get, attributes)]
        for name in children:
            for element in self._unopened.get(name, ()):
                marks += (name, element.text, *element.items())
                if len(element):
                    for inner in element[:]:
                        deeper = etree.tostring(inner) if len(inner) else None
                        marks += (inner.tag, inner.text, deeper, *inner.items())
        return tuple(marks)

    def split(self, attributes: Iterable[str], children: Iterable[str]) -> "Node":
        """Moves some attributes and children to a node of their own."""
        part = Node(None, self.log)
        part._attributes = {a: self._attributes.pop(a) for a in attributes if a in self._attributes}
        part._unopened = {c: self._unopened.pop(c) for c in children if c in self._unopened}
        return part

    def skip(self, attributes: Iterable[str], children: Iterable[str]) -> None:
        for name in attributes:
            self._attributes.pop(name, None)
        for name in children:
            self._unopened.pop(name, None)

    def is_spent(self) -> bool:
        """Returns true only if nothing is left to read."""
        has_text = bool(self._text and not self._text.isspace())
        return not (self._attributes or self._unopened or self._opened or has_text)

    def rest(self) -> tuple[Extra, ...]:
        """Returns all that has not been read, under paths like `review[2]/details/@index`."""
        extras: list[Extra] = []
        self._collect("", extras)
        return tuple(extras)

    def _collect(self, path: str, extras: list[Extra]) -> None:
        for name, value in self._attributes.items():
            if name != LANGUAGE and not name.startswith(_SCHEMA_HINT) and value.strip():
                extras.append(Extra(f"{path}@{name}", value.strip()))
        if self._text and (text := self._text.strip()):
            extras.append(Extra(path[:-1] or ".", text))
        while self._unopened:
            self.children(next(iter(self._unopened)))
        for name, children in self._opened.items():
            for position, child in enumerate(children, 1):
                if child._attributes or child._text or child._opened or child._unopened:
                    step = f"{name}[{position}]" if len(children) > 1 else name
                    if LANGUAGE in child._attributes:
                        step += f"[@xml:lang='{child.language}']"
                    child._collect(f"{path}{step}/", extras)
                tail = None if child._element is None else child._element.tail
                if tail and not tail.isspace():
                    extras.append(Extra(path[:-1] or ".", tail.strip()))


def is_foreign(language: str) -> bool:
    return language.lower().replace("_", "-").partition("-")[0] not in ("", "en")


def in_shown_language(nodes: list[Node]) -> list[Node]:
    """Returns the nodes in English or in no language or, failing that, in the first language."""
    filled = [node for node in nodes if node.peek_content()]
    plain = [node for node in filled if not is_foreign(node.language)]
    return plain or [node for node in filled if node.language == filled[0].language]
