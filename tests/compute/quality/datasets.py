"""Small processes, in records."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import (
    Administration,
    DataAcquisition,
    Modelling,
    ProcessDescription,
    Validation,
)
from cradlegraph.graph_model.records.exchange import Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import (
    DataSource,
    Direction,
    FlowKind,
    Format,
    Role,
    TechnicalCoverage,
)
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Period
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Actor
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.uncertainty import Statistics

IN, OUT = Direction.INPUT, Direction.OUTPUT
KILN = Technology("Kiln", "A rotary kiln.", mature_date="1950")
VALIDATOR = Actor("validator", "The validator", credentials=("LCACP",))
REVIEW = Validation(validator_ids=("validator",), date="2020-06-01", version="1.0", recalculated=95)
MEASURED = {
    "data_source": DataSource.PRIMARY,
    "technical_coverage": TechnicalCoverage.AVERAGE,
    "statistics": Statistics(5, sd=1.0),
}


def flow(name, kind=FlowKind.PRODUCT, unit="kg"):
    return Flow(name, name, kind, unit, unit)


def gas(name):
    return replace(flow(name, FlowKind.ELEMENTARY), compartment=("air",), direction=OUT)


def exchange(what, side, role, amount, provider="", **notes):
    exchanged = flow(what) if isinstance(what, str) else what
    notes = ExchangeDocumentation(**notes)
    return Exchange(
        exchanged, side, role, amount, exchanged.unit, 1.0, "", provider, documentation=notes
    )


def makes(what, amount=1.0, **notes):
    return exchange(what, OUT, Role.REFERENCE, amount, **notes)


def takes(what, amount, provider="", **notes):
    return exchange(what, IN, Role.DEMAND, amount, provider, **notes)


def emits(amount, name="carbon dioxide", **notes):
    return exchange(gas(name), OUT, Role.ELEMENTARY, amount, **notes)


def process(name, *exchanges, format=Format.JSONLD, location="CH", **more):
    return Process(name, name, name, format, location, exchanges=exchanges, **more)


def collected(year):
    return ProcessDescription(acquisition=DataAcquisition(collection_period=Period(end=str(year))))


def kiln(*exchanges, year=2020, review=REVIEW, **changes):
    """Level 3 until the end of 2030. 100 kg go in, and 100 kg come out."""
    usual = (takes("limestone", 100, **MEASURED), emits(44, **MEASURED))
    record = process(
        "kiln",
        makes("lime", 56),
        *(exchanges or usual),
        technology_names=("Kiln",),
        description=collected(year),
        modelling=Modelling(validations=(review,) if review else ()),
        administration=Administration(version="1.0"),
    )
    return replace(record, **changes)
