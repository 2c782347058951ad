"""What both versions state alike, within the schemas' limits: values, extras and provenance."""

import calendar
import re
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from lxml import etree

from cradlegraph.graph_model.records.record import Extra
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.common import values
from cradlegraph.loaders.exporting.collection import Losses
from cradlegraph.loaders.xml.document import Element, local_name
from cradlegraph.loaders.xml.node import Node
from cradlegraph.loaders.xml.writing import NOT_XML

Value = str | float | bool | None

LONG = 32000
_WRAPPER = re.compile(r"elementary flows?|emissions?", re.IGNORECASE)
FLAG = "true|false|0|1"
_ATTRIBUTE = re.compile(r"((?:[A-Za-z]+/)*)@(\w+)")
SOURCE_TYPES = {
    0: "",
    1: "Article",
    2: "Chapter in anthology",
    3: "Separate publication",
    4: "Measurement on site",
    5: "Oral communication",
    6: "Personal written communication",
    7: "Questionnaire",
}
SOURCE_CODES = {name.casefold(): code for code, name in SOURCE_TYPES.items()}


def cut(text: str, limit: int = LONG) -> str:
    return NOT_XML.sub(" ", text).strip()[:limit].strip()


def cut_unique(text: str, limit: int) -> str:
    """Cuts a text so that two which differ only past the limit still differ."""
    text = cut(text, len(text))
    if len(text) <= limit:
        return text
    mark = f"~{zlib.crc32(text.encode()):08x}"[: max(5, min(9, limit // 4))]
    return text[: limit - len(mark)] + mark


def matching(pattern: str, text: str) -> str:
    return text if re.fullmatch(pattern, text, re.ASCII) else ""


def root(tag: str, namespace: str, **attributes: str) -> Element:
    return etree.Element(f"{{{namespace}}}{tag}", attributes, nsmap={None: namespace})


def add(parent: Element, tag: str, namespace: str = "", /, **attributes: Value) -> Element:
    """Appends a child with the stated attributes, by default in its parent's namespace."""
    stated = {
        key: str(value).lower() if isinstance(value, bool) else str(value)
        for key, value in attributes.items()
        if value is not None and value != ""
    }
    if namespace:
        return etree.SubElement(parent, f"{{{namespace}}}{tag}", stated, nsmap={None: namespace})
    return etree.SubElement(parent, f"{str(parent.tag).rpartition('}')[0]}}}{tag}", stated)


def require(element: Element, *attributes: str) -> Element:
    """Adds, empty, any of these attributes that it lacks, since the schema demands them."""
    for attribute in attributes:
        element.set(attribute, element.get(attribute, ""))
    return element


def first_day(date: str) -> str:
    """Returns the first day of an ISO 8601 year, month, day or moment, or else empty text."""
    date = values.date(date) or ""
    return date and date[:10] + "0000-01-01"[len(date) :]


def span(start: str, end: str) -> tuple[str, str]:
    """Returns a period's first and last day. The schemas demand both, so open ends are widest."""
    end = values.date(end) or "9999"
    if len(end) < len("2000-12-31"):
        year, month = int(end[:4]), int(end[5:] or 12)
        end = f"{year:04}-{month:02}-{calendar.monthrange(year, month)[1]}"
    return first_day(start) or "0001-01-01", end[:10]


def timestamp(date: str) -> str:
    day, time = first_day(date), re.search(r"[T ](\d\d:\d\d)(:\d\d)?", date)
    return day and (f"{day}T{time[1]}{time[2] or ':00'}" if time else f"{day}T00:00:00")


def two_levels(path: tuple[str, ...]) -> tuple[str, str]:
    """Returns a compartment as two levels, with the medium first, where other tools look."""
    while len(path) > 1 and _WRAPPER.fullmatch(path[0]):
        path = path[1:]
    return (path[0], "/".join(path[1:])) if path else ("", "")


@dataclass(frozen=True)
class Extras:
    """Gives a dataset back the attributes that its reader kept without interpreting them."""

    valid: Mapping[str, str]
    """The values that the schema admits, as patterns under `element/@attribute`."""
    superseded: str
    """A pattern for the paths that describe the old file, or that every export writes anew."""
    losses: Losses

    def restore(self, element: Element | None, extras: Iterable[Extra], owner: str) -> None:
        """Sets the extras that fit the element, if there is one, and reports the others."""
        for extra in extras:
            is_restored = element is not None and self._set(element, extra)
            if not (is_restored or re.search(self.superseded, extra.path)):
                what = "Details of the source files that Cradlegraph kept as extras are left out."
                self.losses.add(what, f"{extra.path} of {owner}")

    def _set(self, element: Element, extra: Extra) -> bool:
        if not (match := _ATTRIBUTE.fullmatch(extra.path)):
            return False
        target = element.find("".join(f"{{*}}{s}/" for s in match[1].split("/") if s) + ".")
        if target is None:
            return False
        pattern = self.valid.get(f"{local_name(target)}/@{match[2]}")
        if pattern and re.fullmatch(pattern, cut(extra.value), re.ASCII | re.DOTALL):
            target.set(match[2], cut(extra.value))
        return target.get(match[2]) == extra.value


def read_source(node: Node, id: str) -> Source:
    return Source(
        id=id,
        title=node.get("title"),
        authors=tuple(filter(None, (node.get("firstAuthor"), node.get("additionalAuthors")))),
        year=node.integer("year"),
        type=node.coded("sourceType", SOURCE_TYPES) or "",
        editors=node.get("nameOfEditors") or node.get("namesOfEditors"),
        anthology=node.get("titleOfAnthology"),
        journal=node.get("journal"),
        volume=node.get("volumeNo"),
        issue=node.get("issueNo"),
        pages=node.get("pageNumbers"),
        publisher=node.get("publisher"),
        place=node.get("placeOfPublications"),
    )


def contact_attributes(actor: Actor) -> dict[str, Value]:
    return {
        "name": cut(actor.name, 40),
        "address": cut(actor.address, 255),
        "telephone": cut(actor.telephone, 40),
        "telefax": cut(actor.fax, 40),
        "email": cut(actor.email, 80),
    }


def read_person(node: Node, id: str) -> Actor:
    return Actor(
        id=id,
        name=node.get("name"),
        address=node.get("address"),
        email=node.get("email"),
        telephone=node.get("telephone"),
        fax=node.get("telefax"),
    )
