"""An exchange's amount, unit and spread. An extension counts only while ILCD's own fields agree."""

import math
from typing import NamedTuple

from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.uncertainty import Uncertainty
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.values import read_amount
from cradlegraph.loaders.formats.ilcd import uncertainty
from cradlegraph.loaders.formats.ilcd.read.flows import unit_size
from cradlegraph.loaders.formats.ilcd.read.library import Library
from cradlegraph.loaders.formats.ilcd.supplements import ExchangeSupplement
from cradlegraph.loaders.formats.ilcd.uncertainty import AMOUNTS
from cradlegraph.loaders.formats.ilcd.vocabulary import OPENLCA, tidy_id
from cradlegraph.loaders.xml.node import Node

OPENLCA_AMOUNT = f"{OPENLCA}amount"
OPENLCA_UNIT = f"{OPENLCA}unitId"
OPENLCA_PROPERTY = f"{OPENLCA}propertyId"
OPENLCA_FORMULA = f"{OPENLCA}formula"


class Measure(NamedTuple):
    amount: float | None
    unit: str
    conversion: float
    formula: str = ""


def read_measure(
    node: Node, flow: Flow, position: int, variables: dict[str, float | None]
) -> Measure:
    """What ILCD's own fields say."""
    mean, amount = (
        None if text.lower() == "nan" else read_amount(text, position, flow.name)
        for text in (node.child(n).peek_content() for n in ("meanAmount", "resultingAmount"))
    )
    node.child("resultingAmount").content()
    formula = variable = node.child("referenceToVariable").content()
    if variable or mean is None or amount in (None, mean):
        node.child("meanAmount").content()
    if variable and mean not in (None, 1):
        formula = f"{mean!r} * {variable}"
    if amount is None and mean is not None:
        multiplier = variables.get(variable.casefold()) if variable else 1.0
        amount = None if multiplier is None else mean * multiplier
    return Measure(amount, flow.unit, unit_size(flow) if flow.unit else 1.0, formula)


def _same(one: float, other: float) -> bool:
    return math.isclose(one, other, rel_tol=1e-9)


def _outdated(node: Node, flow: Flow, tool: str) -> None:
    node.log.warn(
        "unusable_extension",
        f'What {tool} recorded for "{flow.name}" disagrees with the ILCD fields, which are used.',
        "Nothing, if another tool changed the exchange on purpose.",
    )


def as_cradlegraph_wrote(
    node: Node, flow: Flow, own: Measure, more: ExchangeSupplement
) -> tuple[Measure, Uncertainty | None]:
    node.discard(OPENLCA_AMOUNT, OPENLCA_UNIT, OPENLCA_PROPERTY)
    measure = own._replace(formula=node.get(OPENLCA_FORMULA) or own.formula)
    spread = more.uncertainty
    if more.unit:
        unit = parse_unit(more.unit)
        given, found = (more.amount or 0) * unit.conversion, (own.amount or 0) * own.conversion
        if unit.reference == flow.reference_unit and _same(given, found):
            amount = None if own.amount is None else more.amount
            measure = Measure(amount, more.unit, unit.conversion, more.documentation.formula)
        else:
            _outdated(node, flow, "Cradlegraph")
            spread = None
    scale = measure.conversion / own.conversion
    said = uncertainty.statement(spread and spread.scaled(scale), own.amount or 0, AMOUNTS)
    if spread and uncertainty.take_statement(node, said):
        return measure, spread if node.log.accepts(spread, flow.name) else None
    if spread:
        _outdated(node, flow, "Cradlegraph")
    spread = uncertainty.read_uncertainty(node, own.amount, flow.name, AMOUNTS)
    return measure, spread and spread.scaled(1 / scale)


def as_openlca_wrote(
    node: Node, flow: Flow, own: Measure, library: Library
) -> tuple[Measure, Uncertainty | None]:
    """Its amount, formula and spread are in the unit that its attributes name."""
    amount = values.number(node.peek(OPENLCA_AMOUNT))
    formula = node.get(OPENLCA_FORMULA)
    spread = uncertainty.read_uncertainty(node, amount, flow.name, AMOUNTS, openlca=True)
    quantity_id = tidy_id(node.peek(OPENLCA_PROPERTY))
    group = library.group_of(quantity_id)
    unit = group.units.get(tidy_id(node.peek(OPENLCA_UNIT))) if group else None
    factor = next((p.amount for p in flow.properties if p.id == quantity_id), None)
    if amount is not None and unit and factor:
        name, size = unit
        # Some versions multiply by the property's factor where they should divide.
        results = (amount * size / factor, amount * size * factor)
        if own.amount is None or any(_same(own.amount, result) for result in results):
            node.discard(OPENLCA_AMOUNT, OPENLCA_UNIT, OPENLCA_PROPERTY)
            return Measure(amount, name, size / factor * own.conversion, formula), spread
        _outdated(node, flow, "openLCA")
        scale = size / factor
    else:
        scale = own.amount / amount if amount and own.amount else 1.0
    if formula and scale != 1:
        formula = f"({formula}) * {scale!r}"
    return own._replace(formula=formula or own.formula), spread and spread.scaled(scale)
