"""Texts made of numbered paragraphs and variables, and classifications."""

import re

from cradlegraph.graph_model.records.record import Classification
from cradlegraph.graph_model.records.reference.sectors import classification
from cradlegraph.loaders.xml.node import Node, shown

_VARIABLE = re.compile(r"\{\{([^{}]+)\}\}")
# The schema allows 32,000 characters. A long variable used many times could fill the memory.
_MAX_SUBSTITUTED = 1_000_000


def paragraphs(node: Node) -> str:
    """Joins the paragraphs in order and fills in variables, which also stay in the node."""
    if not node.remaining():
        return node.content()
    texts = sorted(shown(node.children("text")), key=lambda text: text.integer("index") or 0)
    language = texts[0].language if texts else ""
    joined = "\n".join(text.content() for text in texts)
    for text in node.children("text"):
        if not text.peek_content():
            text.discard("index")
    if "{{" not in joined:
        return joined
    variables = sorted(node.children("variable"), key=lambda v: v.language == language)
    values = {variable.peek("name"): variable.peek_content() for variable in variables}
    length = sum(len(values.get(name.strip(), "")) for name in _VARIABLE.findall(joined))
    if length > _MAX_SUBSTITUTED:
        return joined
    return _VARIABLE.sub(lambda match: values.get(match[1].strip(), match[0]), joined)


def classifications(owner: Node) -> tuple[Classification, ...]:
    classes = []
    for node in owner.children("classification"):
        if value := node.text("classificationValue"):
            system = node.text("classificationSystem")
            # In ISIC and CPC a slash is part of the name.
            is_path = system in ("", "EcoSpold01Categories") or system.startswith("NAICS")
            levels = re.split(r"/(?=\d+(?:-\d+)?:)" if value[0].isdigit() else "/", value)
            path = tuple(filter(None, map(str.strip, levels))) if is_path else (value,)
            classes.append(Classification(system, path) if system else classification(path))
    return tuple(classes)
