"""Texts and documents that any XML parser accepts."""

import re

import msgspec
from lxml import etree

from .document import Element

NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def as_json(value: object) -> str:
    # JSON leaves two characters as they are that XML forbids.
    text = msgspec.json.encode(value).decode()
    return text.replace("\ufffe", "\\ufffe").replace("\uffff", "\\uffff")


def as_file(root: Element) -> bytes:
    return etree.tostring(root, encoding="UTF-8", xml_declaration=True, pretty_print=True)
