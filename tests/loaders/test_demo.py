import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from lxml import etree

from cradlegraph.graph_model.records.nomenclatures import (
    DEMANDING_ROLES,
    SUPPLYING_ROLES,
    AllocationMethod,
    FlowKind,
)
from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from cradlegraph.graph_model.records.reference.provenance import Source
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders import registry
from cradlegraph.loaders.common.reading import Dataset
from cradlegraph.loaders.demo.archive import write_demo


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    path = tmp_path_factory.mktemp("demo") / "demo.zip"
    write_demo(path)
    return path


@pytest.fixture(scope="module")
def readings(archive):
    return [r.record if isinstance(r, Dataset) else r for r in registry.read([archive])]


@pytest.fixture(scope="module")
def processes(readings):
    return only(readings, Process)


@pytest.fixture(scope="module")
def exchanges(processes):
    return [exchange for process in processes for exchange in process.exchanges]


def only(readings, kind):
    return [reading for reading in readings if isinstance(reading, kind)]


def named(records, name):
    [record] = (record for record in records if record.name == name)
    return record


def amounts(process):
    return {e.flow.name: (e.amount, e.unit) for e in process.exchanges}


def title(readings, process):
    id = process.administration.publication_id
    return max(source.title for source in only(readings, Source) if source.id == id)


def test_every_dataset_follows_the_schema(corpus, archive):
    schema = etree.XMLSchema(etree.parse(corpus / "schemas/ecospold2/EcoSpold02.xsd"))
    with zipfile.ZipFile(archive) as members:
        for name in (name for name in members.namelist() if name.endswith(".spold")):
            schema.assertValid(etree.fromstring(members.read(name)))


def test_another_run_writes_the_same_bytes(archive, tmp_path):
    again = tmp_path / "again.zip"
    code = "import sys, cradlegraph.loaders.demo.archive as a; a.write_demo(a.Path(sys.argv[1]))"
    subprocess.run([sys.executable, "-c", code, again], check=True, cwd=Path(__file__).parents[2])
    assert again.read_bytes() == archive.read_bytes()


def test_it_reads_without_problems_and_is_varied(readings, processes, exchanges):
    assert only(readings, Problem) == []
    assert len({(p.name, p.location) for p in processes}) == len(processes) >= 60
    assert {p.location for p in processes} == {"CH", "DE", "FR", "NO", "US", "CN", "RER", "GLO"}
    assert sum(p.name.startswith("drink in") for p in processes) == 4
    assert all(t.group and t.description and t.development_date for t in only(readings, Technology))
    assert all(parse_unit(e.unit).known for e in exchanges)
    kinds = {e.uncertainty.distribution for e in exchanges if e.uncertainty}
    assert kinds == {"lognormal", "normal", "triangular", "uniform"}


def test_everything_says_that_it_is_illustrative(readings, processes):
    labels = [p.description.comment for p in processes]
    labels += [category.method for category in only(readings, ImpactCategory)]
    assert all("illustrative" in text and "not for real studies" in text for text in labels)
    assert sum("invented" not in title(readings, process) for process in processes) == 2


def test_every_input_names_its_maker_but_the_deliberate_cut_offs(processes, exchanges):
    supplied = {
        (p.id, e.flow.key) for p in processes for e in p.exchanges if e.role in SUPPLYING_ROLES
    }
    inputs = [e for e in exchanges if e.role in DEMANDING_ROLES]
    cut_off = [e for e in inputs if (e.provider_id, e.flow.key) not in supplied]
    assert sorted(e.flow.name for e in cut_off) == [
        *("antimony trioxide", "calumite", "flavouring", "lacquer", "lithium-ion battery"),
        *("lubricants", "sodium sulfate"),
    ]
    assert {e.flow.key for e in cut_off}.isdisjoint(flow for _, flow in supplied)


def test_the_glass_works_is_that_of_iso_14049(readings, processes):
    works = named(processes, "white hollow glass production")
    assert title(readings, works).startswith("ISO/TR 14049")
    assert amounts(works) == {
        "hollow glass, white": (1000, "kg"),
        "glass cullet": (601.3, "kg"),
        "Dolomite": (72.5, "kg"),
        "Feldspar": (31.1, "kg"),
        "Limestone": (27, "kg"),
        "Quartz sand": (253.1, "kg"),
        "soda": (62.8, "kg"),
        "sodium sulfate": (3.2, "kg"),
        "calumite": (6.5, "kg"),
        "ammonia": (0.3, "kg"),
        "sodium hydroxide, 50% solution": (21.4, "kg"),
        "lubricants": (0.662, "kg"),
        "Water, cooling": (1.7, "m3"),
        "electricity": (291, "kWh"),
        "diesel": (0.14, "kg"),
        "heavy fuel oil": (152.4, "kg"),
        "sewage": (1.68, "m3"),
        "inert waste": (4.44, "kg"),
        "hazardous waste": (0.65, "kg"),
        "Ammonia": (0.72, "g"),
        "Hydrogen chloride": (53.3, "g"),
        "Hydrogen fluoride": (14.8, "g"),
        "Carbon dioxide, fossil": (521, "kg"),
        "Carbon monoxide, fossil": (27.8, "g"),
        "Sulfur dioxide": (1292, "g"),
        "Nitrogen oxides, as NO2": (1158.8, "g"),
        "Lead": (44.6, "g"),
        "Particulate matter, any size": (589.6, "g"),
        "Grease and oil": (42, "g"),
    }


def test_the_generator_is_that_of_the_us_lci_requirements(readings, processes):
    generator = named(processes, "electricity production, diesel generator")
    assert title(readings, generator) == "Requirements for the US LCI Database"
    published = {
        "electricity": (1, "MJ"),
        "diesel": (67.6, "g"),
        "Oxygen": (160, "g"),
        "Nitrogen oxides, as NO2": (4.17, "g"),
        "Sulfur dioxide": (1.32, "g"),
        "Carbon dioxide, fossil": (215, "g"),
        "Particulate matter, any size": (0.13, "g"),
        "Benz(a)anthracene": (8.11e-7, "g"),
        "Water vapour": (88.1, "g"),
        "Heat, waste": (2, "MJ"),
    }
    assert published.items() <= amounts(generator).items()
    flows = [e.flow for e in generator.exchanges]
    assert named(flows, "Carbon dioxide, fossil").cas == "124-38-9"
    assert named(flows, "Sulfur dioxide").cas == "7446-09-5"


def test_cas_numbers_have_the_right_check_digit(exchanges):
    for cas in {e.flow.cas for e in exchanges} - {""}:
        check, *digits = map(int, reversed(cas.replace("-", "")))
        assert sum(place * digit for place, digit in enumerate(digits, 1)) % 10 == check, cas


def test_co_products_are_allocated_by_mass_or_price(processes):
    refinery = named(processes, "petroleum refining").allocation
    assert refinery.default is AllocationMethod.PHYSICAL
    assert refinery.factors[0].fraction == pytest.approx(420 / 940)
    engine = named(processes, "heat and power co-generation, natural gas").allocation
    assert engine.default is AllocationMethod.ECONOMIC
    assert [factor.fraction for factor in engine.factors] == pytest.approx([10 / 14, 4 / 14])


def test_a_treatment_takes_its_waste_in_and_earns_a_credit(processes):
    recycling = named(processes, "treatment of used cans, recycling")
    assert {e.flow.name: (e.amount, e.direction, e.role) for e in recycling.exchanges} == {
        "used aluminium cans": (1, "input", "reference"),
        "aluminium, recycled": (0.95, "input", "demand"),
        "aluminium, primary": (0.95, "output", "avoided"),
    }


def test_markets_deliver_what_they_take_in_less_their_losses(processes):
    for market in (p for p in processes if p.description.activity_type == "market"):
        product, *others = market.exchanges
        same = [e for e in others if e.flow.key == product.flow.key and e.provider_id != market.id]
        assert not same or sum(e.amount for e in same) == pytest.approx(product.amount)


def test_formulas_give_their_amounts(processes):
    for process in processes:
        values = {parameter.name: parameter.value for parameter in process.parameters}
        for derived in (parameter for parameter in process.parameters if parameter.formula):
            assert eval(derived.formula, {}, values) == pytest.approx(derived.value), derived.name
        for exchange in process.exchanges:
            if formula := exchange.documentation.formula:
                assert eval(formula, {}, values) == pytest.approx(exchange.amount), formula


def test_every_factor_names_a_flow_of_the_demo(readings, exchanges):
    flows = [e.flow for e in exchanges if e.flow.kind is FlowKind.ELEMENTARY]
    exchanged = {(flow.name, flow.compartment, flow.reference_unit) for flow in flows}
    categories = only(readings, ImpactCategory)
    assert len(categories) == 5
    assert {
        (f.name, f.compartment, f.reference_unit) for c in categories for f in c.factors
    } <= exchanged
    climate = {f.name: f.value for f in named(categories, "Climate change").factors}
    assert (climate["Methane, fossil"], climate["Methane, biogenic"]) == (29.8, 27)
