"""Whether a text is of one of ILCD's simple types."""

import re
from functools import cache, lru_cache

from lxml import etree

from cradlegraph.loaders.ilcd.closed_lists import CLOSED_LISTS
from cradlegraph.loaders.xml.writing import NOT_XML

LENGTHS = {"short": 500, "medium": 1000, "long": 1_000_000}

_DEGREES = r"[-+]?[0-8]?\d(\.\d*)?\s*;\s*[-+]?(1[0-7]\d|\d\d?)(\.\d*)?"
_PATTERNS = {
    name: re.compile(pattern, re.ASCII)
    for name, pattern in {
        "uuid": r"[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}",
        "version": r"\d\d\.\d\d(\.\d{3})?",
        "cas": r"\d{6}-\d\d-\d",
        "year": r"\d{4}",
        "integer": r"\d{1,6}",
        "flag": "true|false|0|1",
        "variable": ".{1,50}",
        "coordinates": _DEGREES,
        "real": r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|NaN",
        "percentage": r"-?(\d{1,2}(\.\d{1,3})?|\d{3}(\.\d\d?)?|\d{4}(\.\d)?|\d{5})",
        "language": "[a-zA-Z]{1,8}(-[a-zA-Z0-9]{1,8})*",
    }.items()
}


def printable(text: str) -> str:
    return NOT_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def is_valid(type_name: str, text: str) -> bool:
    if pattern := _PATTERNS.get(type_name):
        return pattern.fullmatch(text) is not None
    if type_name in CLOSED_LISTS:
        return text in CLOSED_LISTS[type_name]
    return _is_built_in(type_name, text)


@cache
def _built_in_types() -> etree.XMLSchema:
    return etree.XMLSchema(
        etree.XML(
            '<schema xmlns="http://www.w3.org/2001/XMLSchema"><element name="uri" type="anyURI"/>'
            '<element name="moment" type="dateTime"/></schema>'
        )
    )


@lru_cache(maxsize=4096)
def _is_built_in(type_name: str, text: str) -> bool:
    element = etree.Element(type_name)
    element.text = text
    return _built_in_types().validate(element)
