"""Results that a dataset states: an EPD's indicators by module, and ordinary LCIA results."""

from cradlegraph.graph_model.records.process import DeclaredResult
from cradlegraph.loaders.common import values
from cradlegraph.loaders.xml.node import Node
from .. import texts
from ..vocabulary import EPD
from .library import Library

_NOT_DECLARED = {"", "nan", "nd", "mnd", "mnr", "ina", "-"}


def read_modules(
    node: Node, indicator: str, indicator_id: str, library: Library
) -> list[DeclaredResult]:
    """Reads an exchange's or result's amounts by module, which make its own a mere filler."""
    amounts = [a for a in node.child("other").children("amount") if _peek(a, "module")]
    unit = _unit(node, library) if amounts else ""
    return [
        DeclaredResult(
            indicator, unit, _take(a, "module"), _take(a, "scenario"), _amount(a), indicator_id
        )
        for a in amounts
    ]


def read_results(root: Node, library: Library, *, is_epd: bool) -> list[DeclaredResult]:
    results = []
    for node in root.child("LCIAResults").children("LCIAResult"):
        method_id, name = texts.reference(node.child("referenceToLCIAMethodDataSet"))
        amount = _amount(node.child("meanAmount"))
        if modules := read_modules(node, name or method_id, method_id, library):
            results += modules
        else:
            unit = _unit(node, library) or library.indicator_unit(method_id)
            amount = amount or None if is_epd else amount
            results.append(DeclaredResult(name or method_id, unit, "", "", amount, method_id))
    return results


def _peek(node: Node, name: str) -> str:
    return node.peek(EPD + name) or node.peek(name)


def _take(node: Node, name: str) -> str:
    return node.get(EPD + name) or node.get(name)


def _unit(node: Node, library: Library) -> str:
    group_id, description = texts.reference(texts.at(node, "other/referenceToUnitGroupDataSet"))
    return description or (group.unit if (group := library.group(group_id)) else "")


def _amount(node: Node) -> float | None:
    text = node.peek_content()
    amount = values.number(text)
    if amount is None and text.lower() not in _NOT_DECLARED:
        node.log.count("unreadable_value", f'the declared result "{text[:40]}"')
    elif amount is not None or text == "NaN":
        node.content()
    return amount
