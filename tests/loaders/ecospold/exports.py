"""Records in normal form, and a view of their export as EcoSpold."""

import zipfile

from lxml import etree
from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
    Validation,
)
from cradlegraph.graph_model.records.exchange import Cost, Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    Direction,
    ExportFormat,
    FlowKind,
    Format,
    Role,
)
from cradlegraph.graph_model.records.parameter import Parameter, Property
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor, Process
from cradlegraph.graph_model.records.record import LocalText, Period, derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.uncertainty import (
    ECOINVENT_3,
    Distribution,
    Pedigree,
    Uncertainty,
)
from cradlegraph.loaders.exporting.collection import Collection, Losses, Provider
from cradlegraph.loaders.registry import writer_of
from tests.loaders.readings import Read

_SCHEMAS = {
    "EcoSpold01": "ecospold1/EcoSpold01Dataset.xsd",
    "EcoSpold01Impact": "ecospold1/EcoSpold01ImpactDataset.xsd",
    "EcoSpold02": "ecospold2/EcoSpold02.xsd",
}


def flow(name, kind=FlowKind.PRODUCT, unit="kg", **more):
    return Flow(derived_id(name), name, kind, parse_unit(unit).reference, unit, **more)


def emission(name, compartment=("air",), **more):
    more = {"compartment": compartment, "direction": Direction.OUTPUT, **more}
    return flow(name, FlowKind.ELEMENTARY, **more)


def exchange(flow, role, amount, unit="", provider="", **more):
    if role is Role.ELEMENTARY:
        direction = flow.direction
    else:
        is_supplied = role in (Role.REFERENCE, Role.CO_PRODUCT, Role.AVOIDED)
        is_input = role is Role.DEMAND or (is_supplied and flow.kind is FlowKind.WASTE)
        direction = Direction.INPUT if is_input else Direction.OUTPUT
    unit = unit or flow.unit
    more["provider_id"] = provider and derived_id("process", provider)
    return Exchange(flow, direction, role, amount, unit, parse_unit(unit).conversion, **more)


def process(key, *exchanges, **more):
    id = derived_id("process", key)
    more = {"name": key, "format": Format.JSONLD, "location": "CH", **more}
    return Process(id, id, exchanges=exchanges, **more)


def economic(*factors):
    """Each factor is a flow, its share, and the positions that it covers."""
    method = AllocationMethod.ECONOMIC
    stated = (AllocationFactor(method, f.key, share, tuple(rest)) for f, share, *rest in factors)
    return Allocation(method, tuple(stated))


SPREADS = (
    Uncertainty(Distribution.LOGNORMAL, sigma=0.5),
    Uncertainty(Distribution.NORMAL, sd=0.25),
    Uncertainty(Distribution.TRIANGULAR, minimum=1, mode=2, maximum=4),
    Uncertainty(Distribution.UNIFORM, minimum=1, maximum=3),
    Uncertainty(Distribution.BETA, minimum=1, mode=2, maximum=4),
    Uncertainty(Distribution.GAMMA, shape=2, scale=0.5, minimum=1),
    Uncertainty(Distribution.BINOMIAL, trials=4, probability=0.5),
)
LIME, GRIT, COAL, SLAG = flow("lime"), flow("grit"), flow("coal"), flow("slag", FlowKind.WASTE)
DUST = emission("dust", ("Elementary flows", "emission", "air", "urban", "low"), cas="7440-44-0")
NOTES = ExchangeDocumentation(
    formula="2 * rate * shared",
    pedigree=Pedigree((1, 2, 3, 4, 5), ECOINVENT_3),
    properties=(Property("ash", 0.1, "kg"),),
    cost=Cost(3.0, "EUR"),
    source_ids=("s",),
)
KILN = process(
    "kiln",
    exchange(DUST, Role.ELEMENTARY, 720.0, "g"),
    exchange(LIME, Role.REFERENCE, 2.0),
    exchange(GRIT, Role.CO_PRODUCT, 3.0),
    exchange(GRIT, Role.CO_PRODUCT, 5000.0, "g"),
    exchange(COAL, Role.DEMAND, 0.5, "t", "mine", documentation=NOTES),
    exchange(COAL, Role.AVOIDED, 7.0, provider="mine"),
    exchange(GRIT, Role.STOCK, 4.0),
    exchange(flow("water"), Role.DEMAND, None),
    *(
        exchange(SLAG, Role.WASTE, 2.0, provider="dump", uncertainty=distribution)
        for distribution in SPREADS
    ),
    allocation=economic((LIME, 0.6), (GRIT, 0.3), (LIME, 0.1, 0), (GRIT, 0.9, 0)),
    parameters=(Parameter("rate", 0.25, "1 / 4"),),
    technology_names=("Kiln",),
    description=ProcessDescription(
        time=Period("2019", "2020-02"), local_names=(LocalText("de", "Kalkofen"),)
    ),
    modelling=Modelling(validations=(Validation(result="Sound.", validator_ids=("a",)),)),
    administration=Administration(generator_ids=("a",), publication_id="s", created="2021-03"),
)
MINE = process("mine", exchange(COAL, Role.REFERENCE, 1.0), location="Europe without Switzerland")
DUMP = process("dump", exchange(SLAG, Role.REFERENCE, 1.0), exchange(DUST, Role.ELEMENTARY, 1.0))
SHARED = {
    "sources": {"s": Source("s", "Lime & stone", ("Works",), 2001, url="https://example.org")},
    "actors": {"a": Actor("a", "Works", "Lime Works Limited", country="Switzerland")},
    "technologies": {"kiln": Technology("Kiln", "Burns lime.", "Ovens", "1900", "1920")},
    "parameters": [Parameter("shared", 1.0)],
}


def without_extras(record):
    """What an export promises to bring back."""
    exchanges = tuple(
        replace(
            e,
            flow=replace(e.flow, extras=(), description="", properties=(), tags=()),
            documentation=replace(e.documentation, extras=()),
        )
        for e in record.exchanges
    )
    return replace(record, key="", format=Format.NATIVE, extras=(), exchanges=exchanges)


class Export:
    def __init__(self, path, version, *processes, **more):
        self.path, losses = path, Losses()
        providers = {
            p.id: Provider(p.name, p.location, p.is_infrastructure, True) for p in processes
        }
        flows = list({e.flow.id: e.flow for p in processes for e in p.exchanges}.values())
        collection = Collection("db", lambda: iter(processes), providers, flows, **more)
        writer_of(ExportFormat(f"ecospold{version}"))(collection, path, losses)
        self.losses = losses.all()
        if path.suffix == ".xml":
            self.documents = {path.name: etree.parse(path).getroot()}
        else:
            with zipfile.ZipFile(path) as archive:
                self.documents = {n: etree.fromstring(archive.read(n)) for n in archive.namelist()}

    def lost(self, words):
        return [loss for loss in self.losses if words in loss.what]

    def find(self, tag):
        """In the datasets, not the master data."""
        datasets = (d for name, d in self.documents.items() if not name.startswith("MasterData"))
        result = (element for dataset in datasets for element in dataset.iter(f"{{*}}{tag}"))
        return [element for element in result if "cradlegraph" not in element.tag]

    def assert_valid(self, corpus):
        for name, document in self.documents.items():
            if not name.startswith("MasterData"):
                schema = _SCHEMAS[etree.QName(document).namespace.rpartition("/")[2]]
                etree.XMLSchema(etree.parse(corpus / "schemas" / schema)).assertValid(document)

    def read(self):
        """With whatever has been changed in `documents`."""
        again = self.path.with_name("again.zip")
        with zipfile.ZipFile(again, "w") as archive:
            for name, document in self.documents.items():
                archive.writestr(name, etree.tostring(document))
        return Read(again)

    def read_as_others_do(self):
        for document in self.documents.values():
            etree.strip_elements(document, "{urn:cradlegraph:1}*")
        return self.read()
