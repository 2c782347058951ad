"""An element that remembers what has been read from it, so that the rest can be kept."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping
from typing import TypeVar

from graph_model.records.record import Extra, LocalText
from loaders.findings import Findings
from loaders.xml import values
from loaders.xml.document import Element

T = TypeVar("T")

_LANGUAGE = "{http://www.w3.org/XML/1998/namespace}lang"
_SCHEMA_HINT = "{http://www.w3.org/2001/XMLSchema-instance}"


class Node:
    """Reading takes a value away; `peek` leaves it. Elements are named without their namespace.

    Text is trimmed. A missing element reads as an empty one, and a value that cannot be read
    stays for `rest` and is reported.
    """

    __slots__ = ("_attributes", "_element", "_opened", "_text", "_unopened", "findings")

    def __init__(self, element: Element | None, findings: Findings) -> None:
        self.findings = findings
        self._element = element
        self._opened: dict[str, list[Node]] = {}
        self._unopened: dict[str, list[Element]] = {}
        if element is None:
            self._attributes: dict[str, str] = {}
            self._text: str | None = None
            return
        self._attributes = dict(element.items())
        self._text = element.text
        if len(element):
            unopened = self._unopened
            for child in element[:]:
                name = child.tag.rpartition("}")[2]  # type: ignore[union-attr, arg-type]
                if name in unopened:
                    unopened[name].append(child)
                else:
                    unopened[name] = [child]

    @property
    def exists(self) -> bool:
        return self._element is not None

    @property
    def language(self) -> str:
        return self._attributes.get(_LANGUAGE, "").strip()

    def get(self, attribute: str) -> str:
        return self._attributes.pop(attribute, "").strip()

    def peek(self, attribute: str) -> str:
        return self._attributes.get(attribute, "").strip()

    def discard(self, *attributes: str) -> None:
        for attribute in attributes:
            self._attributes.pop(attribute, None)

    def number(self, attribute: str) -> float | None:
        return self._parsed(attribute, values.number)

    def integer(self, attribute: str) -> int | None:
        return self._parsed(attribute, values.integer)

    def flag(self, attribute: str) -> bool | None:
        return self._parsed(attribute, values.flag)

    def date(self, attribute: str) -> str:
        return self._parsed(attribute, values.date) or ""

    def coded(self, attribute: str, meanings: Mapping[int, T]) -> T | None:
        code = values.integer(self.peek(attribute))
        if code is not None and code in meanings:
            self.discard(attribute)
            return meanings[code]
        return self._parsed(attribute, lambda text: None)

    def _parsed(self, attribute: str, parse: Callable[[str], T | None]) -> T | None:
        text = self._attributes.get(attribute)
        if not text:
            return None
        value = parse(text)
        if value is not None:
            del self._attributes[attribute]
        elif text.strip():
            self.findings.count("unreadable_value", f'{attribute}="{text[:40]}"')
        return value

    def peek_content(self) -> str:
        if self._text is None and not self._unopened:
            return ""
        if self._unopened and self._element is not None:
            return "".join(self._element.itertext()).strip()
        return (self._text or "").strip()

    def content(self) -> str:
        """The element's own text, with that of any markup inside it."""
        text = self.peek_content()
        self._text = None
        self._unopened = {}
        return text

    def remaining(self) -> Collection[str]:
        """The names of the children that nothing has asked for yet."""
        return self._unopened.keys()

    def children(self, name: str) -> list["Node"]:
        """Whatever is not read from them stays in this node's `rest`."""
        if name in self._unopened:
            self._opened[name] = [Node(e, self.findings) for e in self._unopened.pop(name)]
        return self._opened.get(name, [])

    def child(self, name: str) -> "Node":
        found = self.children(name)
        return found[0] if found else Node(None, self.findings)

    def detach(self, name: str) -> list["Node"]:
        """Children that become records of their own, each with its own `rest`."""
        if name in self._unopened:
            return [Node(element, self.findings) for element in self._unopened.pop(name)]
        return self._opened.pop(name, [])

    def detach_in_order(self, *names: str) -> list[tuple[str, "Node"]]:
        """As `detach`, for several kinds of child whose order among each other matters."""
        kinds = {element: name for name in names for element in self._unopened.pop(name, ())}
        in_order = () if self._element is None else self._element
        return [(kinds[e], Node(e, self.findings)) for e in in_order if e in kinds]

    def texts(self, name: str) -> tuple[str, ...]:
        """The text of each such child, in every language."""
        if name not in self._unopened and name not in self._opened:
            return ()
        return tuple(filter(None, [child.content() for child in self.children(name)]))

    def text(self, name: str) -> str:
        """The text of such children in the language that is shown, a line for each."""
        elements = self._unopened.get(name)
        if elements is None:
            return ""
        if len(elements) == 1:
            element = elements[0]
            if not len(element) and element.keys() in ([], [_LANGUAGE]):
                del self._unopened[name]
                return (element.text or "").strip()
        return "\n".join(child.content() for child in shown(self.children(name)))

    def names(self, name: str) -> tuple[str, tuple[LocalText, ...]]:
        """The name that is shown, and the name in each language other than English."""
        children = self.children(name)
        first = shown(children)[:1]
        text = first[0].peek_content() if first else ""
        local = tuple(
            LocalText(child.language, child.content())
            for child in children
            if _rank(child.language) == _FOREIGN and child.peek_content()
        )
        for child in first:
            child.content()
        return text, local

    def split(self, attributes: Iterable[str], children: Iterable[str]) -> "Part":
        """Takes away some attributes and children, unread."""
        part = Part(self.findings)
        marks: list[object] = []
        for name in attributes:
            if name in self._attributes:
                value = part.attributes[name] = self._attributes.pop(name)
                marks += (name, value)
        for name in children:
            if name in self._unopened:
                elements = part.children[name] = self._unopened.pop(name)
                for element in elements:
                    marks += (name, element.text, *element.items())
                    if len(element):
                        for inner in element.iterdescendants():
                            marks += (inner.tag, inner.text, *inner.items())
        part.fingerprint = tuple(marks)
        return part

    def rest(self) -> tuple[Extra, ...]:
        """All that has not been read, under paths such as `review[2]/details/@index`."""
        found: list[Extra] = []
        self._collect("", found)
        return tuple(found)

    def _collect(self, path: str, found: list[Extra]) -> None:
        for name, value in self._attributes.items():
            if name != _LANGUAGE and not name.startswith(_SCHEMA_HINT) and value.strip():
                found.append(Extra(f"{path}@{name}", value.strip()))
        if self._text and (text := self._text.strip()):
            found.append(Extra(path[:-1] or ".", text))
        for name in list(self._unopened):
            self.children(name)
        for name, children in self._opened.items():
            for position, child in enumerate(children, 1):
                step = f"{name}[{position}]" if len(children) > 1 else name
                if language := child.language:
                    step += f"[@xml:lang='{language}']"
                child._collect(f"{path}{step}/", found)
                if child._element is not None and (tail := (child._element.tail or "").strip()):
                    found.append(Extra(path[:-1] or ".", tail))


class Part:
    """Some of a node. Parts with equal fingerprints say the same, so only one need be read."""

    __slots__ = ("attributes", "children", "findings", "fingerprint")

    def __init__(self, findings: Findings) -> None:
        self.findings = findings
        self.attributes: dict[str, str] = {}
        self.children: dict[str, list[Element]] = {}
        self.fingerprint: Hashable = ()

    def node(self) -> Node:
        node = Node(None, self.findings)
        node._attributes, node._unopened = dict(self.attributes), dict(self.children)
        return node


_ENGLISH, _UNSTATED, _FOREIGN = range(3)


def _rank(language: str) -> int:
    if not language:
        return _UNSTATED
    return _ENGLISH if language.lower().replace("_", "-").split("-")[0] == "en" else _FOREIGN


def shown(nodes: list[Node]) -> list[Node]:
    """Those in English or in no stated language or, failing that, those in the first language."""
    filled = [node for node in nodes if node.peek_content()]
    plain = [node for node in filled if _rank(node.language) != _FOREIGN]
    return plain or [node for node in filled if node.language == filled[0].language]
