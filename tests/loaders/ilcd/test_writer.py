import zipfile
from functools import cache

import pytest
from lxml import etree
from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
    Validation,
)
from cradlegraph.graph_model.records.exchange import Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod as Method
from cradlegraph.graph_model.records.nomenclatures import (
    Direction,
    FlowKind,
    Format,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor, Process
from cradlegraph.graph_model.records.record import Classification, Extra, LocalText, Period
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import (
    Factor,
    ImpactCategory,
    ImpactMethod,
    Weight,
    WeightingSet,
)
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.uncertainty import (
    Distribution,
    Pedigree,
    Statistics,
    Uncertainty,
)
from cradlegraph.loaders.exporting.collection import Collection, Losses
from cradlegraph.loaders.formats.ilcd.vocabulary import Kind
from cradlegraph.loaders.formats.ilcd.write.builder import Builder
from cradlegraph.loaders.formats.ilcd.write.layouts import layout
from cradlegraph.loaders.formats.ilcd.write.simple_types import CLOSED_LISTS
from cradlegraph.loaders.formats.ilcd.write.writer import write
from tests.loaders.ilcd import datasets as d
from tests.loaders.ilcd.datasets import uid

IN, OUT = Direction.INPUT, Direction.OUTPUT
STEEL, POWER, SLAG, CO2 = (
    Flow(uid("steel"), "steel", FlowKind.PRODUCT, "kg", "kg"),
    Flow(uid("power"), "power", FlowKind.PRODUCT, "MJ", "kWh"),
    Flow(uid("slag"), "slag", FlowKind.WASTE, "kg", "kg"),
    Flow(uid("CO2"), "CO2", FlowKind.ELEMENTARY, "kg", "kg", ("air",), OUT, "124-38-9"),
)
SPREADS = (
    Uncertainty(Distribution.LOGNORMAL, sigma=0.123456789),
    Uncertainty(Distribution.LOGNORMAL, sigma=0),
    Uncertainty(Distribution.NORMAL, sd=1e-9),
    Uncertainty(Distribution.TRIANGULAR, minimum=0, mode=1.5, maximum=4),
    Uncertainty(Distribution.UNIFORM, minimum=1, maximum=3),
    Uncertainty(Distribution.BETA, minimum=1, mode=2, maximum=3),
    Uncertainty(Distribution.GAMMA, shape=2, scale=1),
    Uncertainty(Distribution.BINOMIAL, trials=4, probability=0.5),
)


def exchange(flow, direction, role, amount, unit="kg", **more):
    return Exchange(flow, direction, role, amount, unit, parse_unit(unit).conversion, **more)


NOTES = ExchangeDocumentation(
    formula="rate * load",
    statistics=Statistics(samples=3, minimum=1, maximum=3),
    pedigree=Pedigree((1, None, 3), "ecoinvent 3"),
)
MILL = Process(
    *(uid("mill"), uid("mill"), "mill", Format.JSONLD, "Europe without Switzerland"),
    exchanges=(
        exchange(STEEL, OUT, Role.REFERENCE, 1 / 3, "t"),
        exchange(STEEL, OUT, Role.CO_PRODUCT, 5.0),
        exchange(SLAG, IN, Role.CO_PRODUCT, 1.0),
        exchange(POWER, IN, Role.DEMAND, 2.0, "kWh", provider_id=uid("grid"), documentation=NOTES),
        exchange(POWER, OUT, Role.AVOIDED, 1.0, "MJ", location="PL"),
        exchange(SLAG, IN, Role.AVOIDED, 1.0),
        exchange(SLAG, OUT, Role.WASTE, -1.0, comment="long " * 200 + "end"),
        exchange(CO2, OUT, Role.ELEMENTARY, None),
        *(
            exchange(CO2, OUT, Role.ELEMENTARY, 2.0, u, uncertainty=s)
            for s in SPREADS
            for u in ("g", "kg")
        ),
    ),
    allocation=Allocation(
        Method.PHYSICAL,
        (
            AllocationFactor(Method.PHYSICAL, STEEL.key, 1 / 3),
            AllocationFactor(Method.PHYSICAL, STEEL.key, 0.25),
            AllocationFactor(Method.PHYSICAL, SLAG.key, 0.5),
            AllocationFactor(Method.CAUSAL, SLAG.key, 0.9, (3, 7)),
        ),
    ),
    parameters=(Parameter("load", 2.0, unit="t", uncertainty=SPREADS[0]),),
    technology_names=("Arc furnace",),
    description=ProcessDescription(
        comment="Bell\x07", local_names=(LocalText("zh", "钢厂"),), time=Period("2019-03-31")
    ),
    modelling=Modelling(
        source_ids=(uid("book"),), validations=(Validation("Proof-reading", date="2020"),)
    ),
    administration=Administration(version="1.2", created="2019", owner_ids=(uid("owner"),)),
)
METHOD = ImpactMethod(
    "Paper", "m", "", (WeightingSet("World", "Pt", (Weight("Warming", 8e3, 0.2),)),)
)
FACTORS = (
    Factor(1000.0, CO2.id, unit="t", reference_unit="kg", conversion=1000.0, location="PL"),
    Factor(30.0, name="methane", compartment=("air",)),
)


def export(path, *processes, **more):
    losses = Losses()
    write(Collection("test", lambda: iter(processes), **more), path, losses)
    return losses.all()


@pytest.fixture
def exported(tmp_path):
    path = tmp_path / "out.zip"
    losses = export(
        path,
        MILL,
        replace(MILL, id=uid("system"), type=ProcessType.COMPOSITE),
        sources={uid("book"): Source(uid("book"), "Book", ("A", "B"), 1999, url="http://[")},
        actors={uid("owner"): Actor(uid("owner"), "Owner", country="PL")},
        technologies={"arc furnace": Technology("Arc furnace", mature_date="1950")},
        parameters=[Parameter("rate", 1.0), Parameter("unused", 1.0)],
        methods=[METHOD],
        categories=[ImpactCategory("Paper", "Warming", "kg CO2 eq", FACTORS)],
    )
    return path, losses


def essence(e):
    flow = replace(e.flow, unit="", properties=(), extras=())
    return replace(e, flow=flow, id="")


def test_all_comes_back(exported):
    result = d.read(exported[0])
    (mill,) = result.of(Process)
    assert result.codes == ["missing_amount"]
    assert list(map(essence, mill.exchanges)) == list(map(essence, MILL.exchanges))
    assert replace(mill, exchanges=(), extras=()) == replace(MILL, exchanges=(), format=Format.ILCD)
    assert result.of(ImpactCategory)[0].factors == FACTORS
    assert result.of(ImpactMethod) == [METHOD]
    assert result.of(Parameter) == [Parameter("rate", 1.0)]
    assert result.of(Technology) == [Technology("Arc furnace", mature_date="1950")]
    assert (result.of(Source)[0].authors, result.of(Actor)[0].country) == (("A", "B"), "PL")
    assert {flow.name for flow in result.of(Flow)} == {"steel", "power", "slag", "CO2"}


def test_what_other_tools_will_miss_is_reported(exported):
    serious = " ".join(loss.what for loss in exported[1] if loss.changes_results)
    for word in ("Providers", "Credits", "NaN", "rounds", "distributions", "weighting", "factor"):
        assert word in serious
    assert any("Composite" in loss.what for loss in exported[1])


def rewritten(path, folder, change):
    with zipfile.ZipFile(path) as archive:
        roots = [etree.fromstring(archive.read(name)) for name in archive.namelist()]
    for root in roots:
        change(root)
    return d.read(d.save(folder, *(etree.tostring(root, encoding="unicode") for root in roots)))


def test_ilcds_own_fields_say_the_same(exported, tmp_path):
    def strip(root):
        etree.strip_attributes(
            root, "{urn:cradlegraph:1}*", "{http://openlca.org/ilcd-extensions}*"
        )

    result = rewritten(exported[0], tmp_path / "plain", strip)
    (mill,) = result.of(Process)
    steel, power = mill.exchanges[0], mill.exchanges[3]
    assert (steel.amount, steel.unit) == (pytest.approx(1000 / 3), "kg")
    assert (power.amount, power.unit, steel.flow.properties[0].id) == (7.2, "MJ", d.MASS)
    assert [f.fraction for f in mill.allocation.factors] == pytest.approx([0.58333, 0.5])
    assert mill.exchanges[8].uncertainty.sigma == pytest.approx(0.123456789, rel=1e-2)
    assert result.of(ImpactCategory)[0].factors[0].value == 1


def test_an_edit_in_another_tool_beats_the_supplement(exported, tmp_path):
    def edit(root):
        for amount in root.findall(".//{*}resultingAmount")[:1]:
            amount.text = "500"
        for entry in root.iter("{*}allocation"):
            entry.set("allocatedFraction", "50")

    result = rewritten(exported[0], tmp_path / "edited", edit)
    (mill,) = result.of(Process)
    assert (mill.exchanges[0].amount, mill.exchanges[0].unit) == (500, "kg")
    assert [factor.fraction for factor in mill.allocation.factors] == [0.5, 0.5]
    assert result.codes.count("unusable_extension") == 2


def test_equal_exports_have_equal_bytes(tmp_path):
    for name in "ab":
        export(tmp_path / name, MILL)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_languages_and_qualifiers_go_back_to_their_elements(tmp_path):
    names = '<baseName xml:lang="zh">钢</baseName><baseName xml:lang="en">Steel</baseName>'
    names += '<mixAndLocationTypes xml:lang="en">at plant</mixAndLocationTypes>'
    identity = d.tags(name=names) + '<c:generalComment xml:lang="zh">注</c:generalComment>'
    source = d.process("p", d.exchange("absent", "Output", 1), identity=identity)
    export(tmp_path / "out.zip", *d.read(d.save(tmp_path / "in", source)).of(Process))
    with zipfile.ZipFile(tmp_path / "out.zip") as archive:
        (root,) = (etree.fromstring(archive.read(name)) for name in archive.namelist())
    texts = root.find(".//{*}dataSetInformation").xpath(".//*[@xml:lang]")
    assert [(*text.values(), text.text) for text in texts] == [
        ("en", "Steel"),
        ("zh", "钢"),
        ("en", "at plant"),
        ("zh", "注"),
    ]


@pytest.fixture(scope="module")
def check(corpus):
    class Resolver(etree.Resolver):
        def resolve(self, url, _, context):
            local = str(corpus / "schemas/ecospold2/XmlNamespace.xsd")
            return self.resolve_filename(local, context) if url.endswith("xml.xsd") else None

    @cache
    def schema(namespace):
        parser = etree.XMLParser(no_network=True)
        parser.resolvers.add(Resolver())
        name = f"ILCD_{namespace.rpartition('/')[2]}DataSet.xsd"
        return etree.XMLSchema(etree.parse(corpus / "schemas/ilcd-1.1" / name, parser))

    def run(target):
        if etree.iselement(target):
            schema(etree.QName(target).namespace).assertValid(target)
            return
        with zipfile.ZipFile(target) as archive:
            for name in archive.namelist():
                run(etree.fromstring(archive.read(name)))

    return run


def test_an_export_is_valid(exported, check):
    check(exported[0])


def test_an_export_of_unruly_records_is_valid(tmp_path, check):
    review = "modellingAndValidation/validation/review"
    odd = replace(CO2, name="\x00" * 600, cas="NaN", compartment=tuple("abcdefghijkl"))
    extras = (
        Extra(f"{review}/scope[1]/@name", "Raw data"),
        Extra(f"{review}/scope[2]/@name", "Raw data"),
        Extra(f"{review}/referenceToCompleteReviewReport/@uri", "no type"),
        Extra("processInformation/quantitativeReference/referenceToReferenceFlow", "99"),
        Extra("processInformation/time/referenceYear", "soon"),
    )
    mill = replace(
        MILL,
        format=Format.ILCD,
        name=" ",
        location="x" * 600,
        exchanges=(exchange(odd, Direction.NON_FLOW, Role.STOCK, float("inf"), id="x"),),
        parameters=(Parameter("x" * 51), Parameter("a"), Parameter("A"), Parameter("")),
        description=ProcessDescription(
            local_names=(LocalText("zh_CN", "a"), LocalText("de", "b"), LocalText("de", "c")),
            classifications=(Classification("", ()), Classification("x", ("", "y"))),
        ),
        administration=Administration(
            version="100.1", created="0000-13", last_change="2020-01-01T10:00Z"
        ),
        extras=extras,
    )
    export(tmp_path / "out.zip", mill, categories=[ImpactCategory("m", "empty", "")])
    check(tmp_path / "out.zip")
    reread = d.read(tmp_path / "out.zip").of(Process)[0].extras
    assert set(extras[1:]) <= set(reread)


@pytest.mark.parametrize("epd", ["oekobau", "environdec"])
def test_epds_and_methods_come_back_from_a_valid_export(corpus, tmp_path, check, epd):
    samples = corpus / "ilcd-samples"
    ozone = samples / "calrecycle/47dbb3bd-1d18-4846-8ae9-62b10d3d6c23.xml"
    before = d.read(samples / f"ilcdlib/{epd}_with_dependencies.zip", ozone)
    export(tmp_path / "out.zip", *before.of(Process), categories=before.of(ImpactCategory))
    check(tmp_path / "out.zip")
    after = d.read(tmp_path / "out.zip")
    for kind, field in ((Process, "declared_results"), (ImpactCategory, "factors")):
        old, new = (
            {r.id: getattr(r, field) for r in result.of(kind)} for result in (before, after)
        )
        assert new == old


SAMPLES = {
    **{name: min(terms) for name, terms in CLOSED_LISTS.items()},
    "uuid": uid("x"),
    "version": "01.00",
    "cas": "000124-38-9",
    "year": "2020",
    "coordinates": "1;2",
    "moment": "2020-01-01T00:00:00",
}


@pytest.mark.parametrize("kind", Kind)
def test_every_entry_of_the_layouts_agrees_with_the_schema(kind, check):
    def fill(builder):
        for name, entry in layout(builder.type).items():
            if name[0] in "@.":
                assert builder.put(name, SAMPLES.get(entry.type, "1"))
            else:
                fill(builder.at(name))

    builder = Builder(kind.root, Losses(), "")
    fill(builder)
    check(builder.root(kind))
