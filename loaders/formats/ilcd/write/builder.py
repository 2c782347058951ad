"""A dataset that is filled by path, in any order, and takes only what ILCD allows."""

import re
from collections.abc import Iterable
from functools import lru_cache

from lxml import etree

from cradlegraph.graph_model.records.record import Extra
from cradlegraph.loaders.exporting.collection import Losses
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.node import LANGUAGE
from ..vocabulary import COMMON, CRADLEGRAPH, OPENLCA, Kind
from .layouts import Slot, layout
from .simple_types import LENGTHS, is_valid, printable

_STEP = re.compile(r"(@?\w+|\.)(?:\[(\d{1,9})\])?(?:\[@xml:lang='([^']*)'\])?")
_ENGLISH = "en"

# An element, and its number or language among its like.
_Step = tuple[Slot, int | str]


@lru_cache(maxsize=8192)
def _route(type_name: str, path: str) -> tuple[tuple[_Step, ...], Slot | None] | None:
    """Returns the elements along a path and the attribute or text at its end, if it is valid."""
    steps: list[_Step] = []
    for part in path.split("/"):
        match = _STEP.fullmatch(part)
        if not match or not (slot := layout(type_name).get(match[1])):
            return None
        if slot.name[0] in "@.":
            return tuple(steps), slot
        number, language = int(match[2] or 1), match[3] or _ENGLISH
        fits = is_valid("language", language) if slot.has_languages else slot.repeats or number == 1
        if not fits:
            return None
        steps.append((slot, language if slot.has_languages else number))
        type_name = slot.type
    return tuple(steps), layout(type_name).get(".")


class Builder:
    __slots__ = ("children", "extensions", "extras", "label", "losses", "other", "type", "values")

    def __init__(self, type_name: str, losses: Losses, label: str) -> None:
        self.type, self.losses, self.label = type_name, losses, label
        self.values: dict[str, str] = {}
        self.children: dict[str, dict[int | str, Builder]] = {}
        # Attributes and elements of other namespaces.
        self.extensions: dict[str, str] = {}
        self.other: list[Element] = []
        self.extras: list[Extra] = []

    def at(self, path: str) -> "Builder":
        route = _route(self.type, path)
        assert route, path
        return self._follow(route[0])

    def add(self, name: str) -> "Builder":
        """Adds one more of a child that repeats."""
        slot = layout(self.type)[name]
        siblings = self.children.get(name, {})
        number = len(siblings) + 1
        while number in siblings:
            number += 1
        return self._follow(((slot, number),))

    def put(self, path: str, value: str | float | None) -> bool:
        """Sets a value, and returns whether it now stands there, if perhaps cut."""
        text = value if isinstance(value, str) else "" if value is None else repr(value)
        return self._place(path, text) is not None

    def refer(self, kind: Kind, dataset_id: str, description: str) -> None:
        self.values |= {
            "@type": f"{kind.noun} data set",
            "@refObjectId": dataset_id,
            "@uri": f"../{kind.folder}/{dataset_id}.xml",
        }
        self.put("shortDescription", description[: LENGTHS["medium"]])

    def report(self, what: str, *, changes_results: bool = False) -> None:
        self.losses.add(what, self.label, changes_results=changes_results)

    def restore_extras(
        self, extras: Iterable[Extra], reserved: tuple[str, ...] = ()
    ) -> list[Extra]:
        """Places extras, and returns those with no valid place or with a `reserved` path."""
        unplaced = []
        for extra in extras:
            if not extra.path.startswith(reserved) and (
                place := self._place(extra.path, extra.value)
            ):
                place.extras.append(extra)
            else:
                unplaced.append(extra)
        return unplaced

    def prune(self) -> list[Extra]:
        """Removes each element that lacks a required part, and returns the extras that it held."""
        unplaced: list[Extra] = []
        for siblings in self.children.values():
            seen: set[str] = set()
            for key, child in list(siblings.items()):
                if not (child.children or child.values.keys() - {"."}) and child.values:
                    continue
                unplaced += child.prune()
                unique = {
                    child.values.get(e.name, "") for e in layout(child.type).values() if e.is_unique
                }
                if not child._is_complete() or child._is_empty() or unique & seen:
                    unplaced += siblings.pop(key)._all_extras()
                seen |= unique
        return unplaced

    def root(self, kind: Kind) -> Element:
        prefixes = {None: kind.namespace, "common": COMMON[1:-1]}
        prefixes |= {"olca": OPENLCA[1:-1], "cg": CRADLEGRAPH[1:-1]}
        element = etree.Element(f"{{{kind.namespace}}}{kind.root}", version="1.1", nsmap=prefixes)
        self._fill(element, f"{{{kind.namespace}}}")
        return element

    def _follow(self, steps: tuple[_Step, ...]) -> "Builder":
        builder = self
        for slot, key in steps:
            siblings = builder.children.setdefault(slot.name, {})
            if key not in siblings:
                siblings[key] = Builder(slot.type, self.losses, self.label)
            builder = siblings[key]
        return builder

    def _place(self, path: str, value: str) -> "Builder | None":
        route = _route(self.type, path) if value.strip() else None
        if not route or not (last := route[1]):
            return None
        steps, text = route[0], printable(value)
        if last.type not in LENGTHS and not is_valid(last.type, text):
            return None
        builder = self._follow(steps)
        if (old := builder.values.get(last.name, text)) != text:
            if not (steps and steps[-1][0].has_languages):
                return None
            text = old if text in old else f"{old}\n{text}"
        elif text != value:
            self.report("Characters that XML forbids are replaced.")
        if len(text) > (limit := LENGTHS.get(last.type, len(text))):
            text = text[: limit - 1] + "…"
            self.report(f"A text of over {limit:,} characters is cut.")
        builder.values[last.name] = text
        return builder

    def _is_empty(self) -> bool:
        return not (self.values or self.extensions or any(self.children.values()))

    def _is_complete(self) -> bool:
        return all(
            slot.name in self.values or self.children.get(slot.name) or _may_be_empty(slot)
            for slot in _required(self.type)
        )

    def _all_extras(self) -> list[Extra]:
        inner = (child for siblings in self.children.values() for child in siblings.values())
        return [*self.extras, *(extra for child in inner for extra in child._all_extras())]

    def _fill(self, element: Element, namespace: str) -> None:
        for name, value in self.values.items():
            if name == ".":
                element.text = value
            else:
                element.set(name[1:], value)
        for name, value in self.extensions.items():
            if value:
                element.set(name, printable(value))
        for slot in layout(self.type).values():
            siblings = self.children.get(slot.name)
            if not siblings and not slot.is_required:
                continue
            tag = (COMMON if slot.is_common else namespace) + slot.name
            if not siblings and slot.name[0] != "@":
                etree.SubElement(element, tag)
            for key, child in _in_order(siblings or {}):
                language = {LANGUAGE: key} if isinstance(key, str) else None
                child._fill(etree.SubElement(element, tag, language), namespace)
        if self.other:
            etree.SubElement(element, f"{COMMON}other").extend(self.other)


@lru_cache(maxsize=256)
def _required(type_name: str) -> list[Slot]:
    return [slot for slot in layout(type_name).values() if slot.is_required]


def _may_be_empty(slot: Slot) -> bool:
    return "." not in layout(slot.type) and not _required(slot.type)


def _in_order(siblings: dict[int | str, Builder]) -> list[tuple[int | str, Builder]]:
    items = list(siblings.items())
    if len(items) < 2:
        return items
    if isinstance(items[0][0], int):
        return sorted(items, key=lambda item: item[0])
    # A text that was shown for want of an English one goes back in its own language only.
    shown = siblings[_ENGLISH].values["."] if _ENGLISH in siblings else ""
    foreign = [(key, child) for key, child in items if key != _ENGLISH]
    is_foreign = not shown.isascii() and any(child.values["."] == shown for _, child in foreign)
    return foreign if is_foreign else items
