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
    """Reads the amount and formula in ILCD's own fields."""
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


def _warn_outdated(node: Node, flow: Flow, tool: str) -> None:
    node.log.warn(
        "unusable_extension",
        f'What {tool} recorded for "{flow.name}" disagrees with the ILCD fields, which are used.',
        "Nothing, if another tool changed the exchange on purpose.",
    )


def _read_cradlegraph_extension(
    node: Node, flow: Flow, standard: Measure, supplement: ExchangeSupplement
) -> tuple[Measure, Uncertainty | None]:
    """Reads the amount and distribution in the supplement, while ILCD's own fields agree."""
    node.discard(OPENLCA_AMOUNT, OPENLCA_UNIT, OPENLCA_PROPERTY)
    measure = standard._replace(formula=node.get(OPENLCA_FORMULA) or standard.formula)
    distribution = supplement.uncertainty
    if supplement.unit:
        unit = parse_unit(supplement.unit)
        recorded, stated = (
            (supplement.amount or 0) * unit.conversion,
            (standard.amount or 0) * standard.conversion,
        )
        if unit.reference == flow.reference_unit and _same(recorded, stated):
            amount = None if standard.amount is None else supplement.amount
            measure = Measure(
                amount, supplement.unit, unit.conversion, supplement.documentation.formula
            )
        else:
            _warn_outdated(node, flow, "Cradlegraph")
            distribution = None
    scale = measure.conversion / standard.conversion
    elements = uncertainty.distribution_elements(
        distribution and distribution.scaled(scale), standard.amount or 0, AMOUNTS
    )
    if distribution and uncertainty.take_if_unchanged(node, elements):
        return measure, distribution if node.log.accepts(distribution, flow.name) else None
    if distribution:
        _warn_outdated(node, flow, "Cradlegraph")
    distribution = uncertainty.read_uncertainty(node, standard.amount, flow.name, AMOUNTS)
    return measure, distribution and distribution.scaled(1 / scale)


def _read_openlca_extension(
    node: Node, flow: Flow, standard: Measure, library: Library
) -> tuple[Measure, Uncertainty | None]:
    """Reads the amount, formula and distribution in openLCA's unit, while ILCD's fields agree."""
    amount = values.number(node.peek(OPENLCA_AMOUNT))
    formula = node.get(OPENLCA_FORMULA)
    distribution = uncertainty.read_uncertainty(node, amount, flow.name, AMOUNTS, openlca=True)
    quantity_id = tidy_id(node.peek(OPENLCA_PROPERTY))
    group = library.group_of(quantity_id)
    unit = group.units.get(tidy_id(node.peek(OPENLCA_UNIT))) if group else None
    factor = next((p.amount for p in flow.properties if p.id == quantity_id), None)
    if amount is not None and unit and factor:
        name, size = unit
        # Some versions multiply by the property's factor where they should divide.
        results = (amount * size / factor, amount * size * factor)
        if standard.amount is None or any(_same(standard.amount, result) for result in results):
            node.discard(OPENLCA_AMOUNT, OPENLCA_UNIT, OPENLCA_PROPERTY)
            return Measure(amount, name, size / factor * standard.conversion, formula), distribution
        _warn_outdated(node, flow, "openLCA")
        scale = size / factor
    else:
        scale = standard.amount / amount if amount and standard.amount else 1.0
    if formula and scale != 1:
        formula = f"({formula}) * {scale!r}"
    return standard._replace(
        formula=formula or standard.formula
    ), distribution and distribution.scaled(scale)
