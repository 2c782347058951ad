"""The demo's source as records, in the normal form that writers take."""

import math
from collections.abc import Iterator

from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
    TechnologyDescription,
)
from cradlegraph.graph_model.records.exchange import Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import (
    SUPPLYING_ROLES,
    AllocationMethod,
    Direction,
    FlowKind,
    Format,
    Role,
)
from cradlegraph.graph_model.records.parameter import Parameter, Property
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor, Process
from cradlegraph.graph_model.records.record import Classification, Period, derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.study.choices import Choices, ParameterChange, Scenario, Swap
from cradlegraph.graph_model.records.study.contents import (
    FunctionalUnit,
    MemberStage,
    Quantity,
    ReferenceFlow,
    SystemDefinition,
    SystemParameter,
)
from cradlegraph.graph_model.records.uncertainty import (
    ECOINVENT_3,
    ECOINVENT_3_VARIANCES,
    Distribution,
    Pedigree,
    Uncertainty,
)
from .source import Demo, Line, Lines, ProcessOutline

AUTHOR = Actor(derived_id("demo", "author"), "Cradlegraph", email="demo@example.org")
NOTICE = "This dataset is illustrative and not for real studies."

_ALLOCATIONS = {
    "mass": (AllocationMethod.PHYSICAL, "wet mass"),
    "price": (AllocationMethod.ECONOMIC, "price"),
}
_STAGES = {
    "extraction": ("aluminium", "sugar-beet"),
    "transport": ("lorry", "delivery-lorry"),
    "end of life": ("can-recycling", "landfill", "paper-landfill"),
}


def process(demo: Demo, key: str) -> Process:
    outline = demo.processes[key]
    exchanges = (*_products(outline), *_inputs(demo, outline), *_elementary(demo, outline))
    source = demo.sources[outline.source].id
    sector = Classification("ISIC rev.4", (f"{outline.sector}:{demo.sectors[outline.sector]}",))
    return Process(
        key=process_id(key),
        id=process_id(key),
        name=outline.name,
        format=Format.NATIVE,
        location=outline.location,
        exchanges=tuple(
            _with_citation(e, source, outline.pages) if outline.pages else e for e in exchanges
        ),
        allocation=_allocation(outline, exchanges),
        parameters=tuple(
            Parameter(name, value, outline.formulas.get(name, ""), unit=unit, description=meaning)
            for name, (value, unit, meaning) in outline.parameters.items()
        ),
        technology_names=tuple(demo.technologies[name].name for name in outline.technologies),
        description=ProcessDescription(
            comment=f"{outline.comment} {NOTICE}",
            tags=("illustrative",),
            classifications=(sector,),
            activity_type="market" if outline.name.startswith("market for") else "",
            technology=TechnologyDescription(level=outline.level),
            time=Period(*outline.years),
        ),
        modelling=Modelling(
            lci_method="Attributional",
            source_ids=(source,),
            allocation_explanation=f"By {outline.allocation}." if outline.allocation else "",
        ),
        administration=Administration(
            version="1.0",
            generator_ids=(AUTHOR.id,),
            documentor_ids=(AUTHOR.id,),
            publication_id=source,
            is_copyrighted=False,
        ),
    )


def process_id(key: str) -> str:
    return derived_id("demo", "process", key)


def _lines(lines: Lines) -> Iterator[tuple[str, Line]]:
    return ((key, Line(line) if isinstance(line, str) else line) for key, line in lines.items())


def _flow(name: str, line: Line, kind: FlowKind, compartment: str = "") -> Flow:
    unit = parse_unit(line.amount.split()[1])
    levels = tuple(compartment.split("/")) if compartment else ()
    id = derived_id("demo", "flow", name, compartment)
    return Flow(id, name, kind, unit.reference, unit.reference, levels)


def _products(outline: ProcessOutline) -> Iterator[Exchange]:
    for name, line in _lines(outline.treats):
        yield _exchange(_flow(name, line, FlowKind.WASTE), Role.REFERENCE, line)
    for position, (name, line) in enumerate(_lines(outline.makes)):
        role = Role.CO_PRODUCT if position else Role.REFERENCE
        yield _exchange(_flow(name, line, FlowKind.PRODUCT), role, line)


def _inputs(demo: Demo, outline: ProcessOutline) -> Iterator[Exchange]:
    roles = (
        (outline.uses, Role.DEMAND),
        (outline.avoids, Role.AVOIDED),
        (outline.discards, Role.WASTE),
    )
    for lines, role in roles:
        for key, line in _lines(lines):
            provider = demo.processes[key]
            is_waste = role is Role.WASTE
            name = line.product or next(iter(provider.treats if is_waste else provider.makes))
            flow = _flow(name, line, FlowKind.WASTE if is_waste else FlowKind.PRODUCT)
            exchange = _exchange(flow, role, line, outline.pedigree)
            yield replace(exchange, provider_id=process_id(key))
    for name, line in _lines(outline.lacks):
        yield _exchange(_flow(name, line, FlowKind.PRODUCT), Role.DEMAND, line, outline.pedigree)


def _elementary(demo: Demo, outline: ProcessOutline) -> Iterator[Exchange]:
    for lines, direction in ((outline.takes, Direction.INPUT), (outline.emits, Direction.OUTPUT)):
        for key, line in _lines(lines):
            substance = demo.flows[key]
            flow = _flow(substance.name, line, FlowKind.ELEMENTARY, substance.compartment)
            flow = replace(flow, cas=substance.cas, direction=direction)
            yield _exchange(flow, Role.ELEMENTARY, line, outline.pedigree)


def _exchange(
    flow: Flow, role: Role, line: Line, scores: tuple[int, ...] | None = None
) -> Exchange:
    number, unit = line.amount.split()
    amount = float(number)
    uncertainty = _uncertainty(line, amount, scores)
    is_scored = uncertainty is not None and uncertainty.distribution is Distribution.LOGNORMAL
    is_treated = role is Role.REFERENCE and flow.kind is FlowKind.WASTE
    side = Direction.INPUT if role is Role.DEMAND or is_treated else Direction.OUTPUT
    return Exchange(
        flow=flow,
        direction=flow.direction or side,
        role=role,
        amount=amount,
        unit=unit,
        conversion=parse_unit(unit).conversion,
        uncertainty=uncertainty,
        comment=line.comment,
        documentation=ExchangeDocumentation(
            formula=line.formula,
            pedigree=Pedigree(scores, ECOINVENT_3) if scores and is_scored else None,
            properties=tuple(_properties(line, unit)) if role in SUPPLYING_ROLES else (),
        ),
    )


def _properties(line: Line, unit: str) -> Iterator[Property]:
    if parse_unit(unit).reference == "kg":
        yield Property("wet mass", parse_unit(unit).conversion, "kg")
    if line.price is not None:
        yield Property("price", line.price, "EUR")


def _uncertainty(line: Line, amount: float, scores: tuple[int, ...] | None) -> Uncertainty | None:
    if line.sd is not None:
        return Uncertainty(Distribution.NORMAL, sd=line.sd)
    if bounds := line.triangular or line.uniform:
        low, high = sorted(bounds)
        if line.uniform:
            return Uncertainty(Distribution.UNIFORM, minimum=low, maximum=high)
        return Uncertainty(Distribution.TRIANGULAR, minimum=low, mode=amount, maximum=high)
    if scores is None:
        return None
    added = sum(row[score - 1] for row, score in zip(ECOINVENT_3_VARIANCES, scores, strict=True))
    sigma = math.sqrt(line.variance + added)
    return Uncertainty(Distribution.LOGNORMAL, sigma=sigma, basic_variance=line.variance)


def _with_citation(exchange: Exchange, source: str, pages: str) -> Exchange:
    documentation = replace(exchange.documentation, source_ids=(source,), pages=pages)
    return replace(exchange, documentation=documentation)


def _allocation(outline: ProcessOutline, exchanges: tuple[Exchange, ...]) -> Allocation:
    if outline.allocation is None:
        return Allocation()
    method, name = _ALLOCATIONS[outline.allocation]
    weights = {
        exchange.flow.key: exchange.amount * property.amount
        for exchange in exchanges
        for property in exchange.documentation.properties
        if property.name == name and exchange.amount and property.amount
    }
    total = sum(weights.values())
    factors = (AllocationFactor(method, key, weight / total) for key, weight in weights.items())
    return Allocation(method, tuple(factors))


SYSTEM = SystemDefinition(
    "refreshments at a festival",
    (
        ReferenceFlow(
            process_id("drink-can"),
            amount=0.5,
            unit="l",
            performance=(Quantity("servings", 1, "item"),),
            stage="manufacture",
        ),
        ReferenceFlow(process_id("grid-ch"), unit="kWh", formula="fridges * 4 * days", stage="use"),
    ),
    goal="Find the stages that matter most in the footprint of a festival's refreshments.",
    description=f"From the mine and the field to the used container, with the cooling. {NOTICE}",
    functional_unit=FunctionalUnit(
        "2,000 chilled servings of half a litre", requirements=(Quantity("servings", 2000, "item"),)
    ),
    stages=tuple(
        MemberStage(process_id(k), stage) for stage, keys in _STAGES.items() for k in keys
    ),
    parameters=(
        SystemParameter("fridges", 6, description="Each takes 4 kWh a day."),
        SystemParameter("days", 3, description="How long the festival lasts."),
    ),
)

SCENARIO = Scenario(
    "cleaner cans",
    "An illustration: all primary aluminium is from Norway, and 95% of the cans are collected.",
    Choices(
        swaps=(Swap(process_id("smelter-no"), replaces=process_id("aluminium")),),
        parameters=(ParameterChange("collected", 0.95, process=process_id("drink-can")),),
    ),
)
