"""Extracts what linking and calculation need from a whole process."""

from collections.abc import Iterator

from msgspec.structs import replace

from .formulas.dialects import dialect_of
from .formulas.parsing import names_in, reference_name
from .records.exchange import Exchange
from .records.nomenclatures import SUPPLYING_ROLES
from .records.parameter import Parameter, Property
from .records.process import Process
from .records.projections.calculation_inputs import (
    CHOSEN_PROVIDER,
    CalculationInputs,
    Price,
    is_price,
)
from .records.projections.subgraph import SubgraphProcess


def calculation_inputs_of(process: Process) -> CalculationInputs:
    exchanges = list(enumerate(process.exchanges))
    noted = [
        (position, exchange)
        for position, exchange in exchanges
        if (notes := exchange.documentation).formula or notes.properties or notes.cost
    ]
    products = [(k, exchange) for k, exchange in exchanges if exchange.role in SUPPLYING_ROLES]
    contents = process.description.technology.contents
    inputs = CalculationInputs(
        prices=tuple((k, price) for k, exchange in noted if (price := _price(exchange))),
        properties=tuple(
            (k, Property(stated.name, stated.amount, stated.unit))
            for k, exchange in products
            for stated in exchange.documentation.properties
            if len(products) > 1
        ),
        roll_up=contents.roll_up if contents else None,
        average=contents.average if contents else None,
        chosen_providers=tuple(k for k, e in exchanges if CHOSEN_PROVIDER in e.documentation.tags),
    )
    formulas = [(k, e.documentation.formula) for k, e in noted if e.documentation.formula.strip()]
    if process.conventions.formulas_are_remarks or not (formulas or process.parameters):
        return inputs
    parameters = list(process.parameters)
    names = [(k, e.documentation.variable) for k, e in exchanges if e.documentation.variable]
    if process.conventions.formulas_refer_by_id:
        others = list(_other_parameters(process))
        texts = [text for _, text in formulas] + [p.formula for p in (*parameters, *others)]
        used = {name for text in texts for name in names_in(text, dialect_of(process.format))}
        references = ((k, reference_name(exchange.id)) for k, exchange in exchanges)
        names += [(k, name) for k, name in references if name.casefold() in used]
        parameters += [p for p in others if p.key in used]
    return replace(
        inputs,
        parameters=tuple(replace(p, description="", extras=()) for p in parameters),
        formulas=tuple(formulas),
        variables=tuple(names),
    )


def _price(exchange: Exchange) -> Price | None:
    cost = exchange.documentation.cost
    if cost and cost.amount is not None and exchange.amount:
        return Price(cost.amount / exchange.amount, cost.currency, cost.formula)
    if cost and cost.formula.strip() and (exchange.amount or exchange.documentation.formula):
        return Price(0.0, cost.currency, cost.formula)
    stated = next(filter(is_price, exchange.documentation.properties), None)
    return Price(stated.amount or 0.0, stated.unit) if stated else None


def _other_parameters(process: Process) -> Iterator[Parameter]:
    """Yields the properties as parameters, and everything again under its Ref('id')."""
    for parameter in process.parameters:
        if parameter.id:
            yield _under_its_id(reference_name(parameter.id), parameter.name, parameter)
    for exchange in process.exchanges:
        for stated in exchange.documentation.properties:
            value = Parameter(
                stated.variable,
                stated.amount,
                stated.formula,
                unit=stated.unit,
                uncertainty=stated.uncertainty,
                pedigree=stated.pedigree,
            )
            yield value
            yield _under_its_id(reference_name(exchange.id, stated.id), stated.variable, value)
        if (volume := exchange.documentation.production_volume) is not None:
            yield Parameter(reference_name(exchange.id, "ProductionVolume"), volume)


def _under_its_id(reference: str, name: str, parameter: Parameter) -> Parameter:
    """Returns a parameter that follows this one if a formula can name it, and else a copy."""
    if name.isidentifier():
        return Parameter(reference, formula=name)
    return replace(parameter, name=reference)


def to_subgraph_process(process: Process, database: str, uid: str = "") -> SubgraphProcess:
    return SubgraphProcess.of(process, database, uid, calculation_inputs_of(process))
