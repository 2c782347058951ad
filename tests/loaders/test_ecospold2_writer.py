import pytest
from lxml import etree
from msgspec.structs import replace

from graph_model.errors import InvalidDataError
from graph_model.records.administration import Administration
from graph_model.records.allocation import Allocation, AllocationFactor
from graph_model.records.description import ProcessDescription
from graph_model.records.exchange import Exchange, ExchangeDocumentation
from graph_model.records.flow import Flow
from graph_model.records.nomenclatures import AllocationMethod, Direction, FlowKind, Format, Role
from graph_model.records.parameter import Parameter
from graph_model.records.problem import Problem
from graph_model.records.process import Process
from graph_model.records.provenance import Actor, Source
from graph_model.records.record import Period
from graph_model.records.technology import Technology
from graph_model.records.uncertainty import ECOINVENT_3, Distribution, Pedigree, Uncertainty
from loaders import formats
from loaders.ecospold2.writer import file_name, write_process
from loaders.ecospold2.writer_provenance import Catalogue
from loaders.reading import Dataset

KILN = Technology("Kiln", "Burns lime.", "Ovens", "1900", "1920", "1950", "2030")
CATALOGUE = Catalogue(
    sources={"s": Source("s", "Lime & stone", ("Works",), 2001)},
    actors={"a": Actor("a", "Works", email="works@example.org")},
    technologies={KILN.key: KILN},
)
SPREADS = (
    Uncertainty(Distribution.LOGNORMAL, sigma=0.5, basic_variance=0.04),
    Uncertainty(Distribution.NORMAL, sd=0.25),
    Uncertainty(Distribution.TRIANGULAR, minimum=1, mode=2, maximum=4),
    Uncertainty(Distribution.UNIFORM, minimum=1, maximum=3),
    Uncertainty(Distribution.BETA, minimum=1, mode=2, maximum=4),
    Uncertainty(Distribution.GAMMA, shape=2, scale=0.5, minimum=1),
    Uncertainty(Distribution.BINOMIAL, trials=4, probability=0.5),
)


def exchange(name, role, amount, direction=Direction.OUTPUT, kind=FlowKind.PRODUCT, **more):
    compartment = ("air",) if role is Role.ELEMENTARY else ()
    flow = Flow(name, name, kind, "kg", compartment=compartment)
    return Exchange(flow, direction, role, amount, "kg", 1.0, **more)


def process(*exchanges, **more):
    return Process("7", "7", "lime", Format.NATIVE, "CH", exchanges=exchanges, **more)


def shares(*fractions, exchanges=()):
    method = AllocationMethod.ECONOMIC
    pairs = zip(("lime|kg", "grit|kg"), fractions, strict=True)
    return Allocation(method, tuple(AllocationFactor(method, *p, exchanges) for p in pairs))


LIME = exchange("lime", Role.REFERENCE, 2.0)
GRIT = exchange("grit", Role.CO_PRODUCT, 8.0)
SCORED = ExchangeDocumentation(pedigree=Pedigree((1, 2, 3, 4, 5), ECOINVENT_3))
FULL = process(
    LIME,
    GRIT,
    exchange("slag", Role.WASTE, 3.0, kind=FlowKind.WASTE, provider_id="8"),
    exchange("heap", Role.STOCK, 4.0),
    exchange("coal", Role.DEMAND, 5.0, Direction.INPUT, provider_id="9", documentation=SCORED),
    *(exchange("dust", Role.ELEMENTARY, 2.0, uncertainty=spread) for spread in SPREADS),
    allocation=shares(0.75, 0.25),
    parameters=(Parameter("rate", 0.5, "1 / 2"),),
    technology_names=("kiln",),
    description=ProcessDescription(time=Period("2019", "2020-02")),
    administration=Administration(generator_ids=("a",), publication_id="s", created="2021-03"),
)


@pytest.fixture
def round_trip(tmp_path):
    def run(written):
        path = tmp_path / file_name(written)
        path.write_bytes(write_process(written, CATALOGUE))
        readings = list(formats.read([path]))
        assert not [reading for reading in readings if isinstance(reading, Problem)]
        [dataset] = (reading for reading in readings if isinstance(reading, Dataset))
        return dataset.record, readings

    return run


@pytest.mark.parametrize("written", [process(LIME), FULL], ids=["bare", "full"])
def test_documents_follow_the_schema(corpus, written):
    schema = etree.XMLSchema(etree.parse(corpus / "schemas/ecospold2/EcoSpold02.xsd"))
    schema.assertValid(etree.fromstring(write_process(written, CATALOGUE)))


def test_a_process_comes_back(round_trip):
    found, readings = round_trip(FULL)
    assert [(e.flow.name, e.role, e.amount) for e in found.exchanges] == [
        (e.flow.name, e.role, e.amount) for e in FULL.exchanges
    ]
    assert tuple(e.uncertainty for e in found.exchanges[5:]) == SPREADS
    assert found.exchanges[4].documentation.pedigree == SCORED.pedigree
    assert found.allocation.default is AllocationMethod.ECONOMIC
    assert [factor.fraction for factor in found.allocation.factors] == [0.75, 0.25]
    assert [(p.name, p.value, p.formula) for p in found.parameters] == [("rate", 0.5, "1 / 2")]
    assert found.description.time == Period("2019-01-01", "2020-02-29")
    assert KILN in readings
    assert any(isinstance(r, Source) and r.title == "Lime & stone" for r in readings)


def test_treatments_and_credits_take_ecoinvents_signs(round_trip):
    found, _ = round_trip(
        process(
            exchange("slag", Role.REFERENCE, 1.0, Direction.INPUT, FlowKind.WASTE),
            exchange("grit", Role.AVOIDED, 2.0, uncertainty=SPREADS[2]),
        )
    )
    treated, credit = found.exchanges
    assert (treated.role, treated.amount) == (Role.REFERENCE, -1)
    assert (credit.role, credit.amount) == (Role.DEMAND, -2)
    assert credit.uncertainty == replace(SPREADS[2], minimum=-4, mode=-2, maximum=-1)


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        (process(), "no product"),
        (process(replace(LIME, amount=None)), "no amount"),
        (process(replace(LIME, amount=float("nan"))), "finite"),
        (process(exchange("x" * 121, Role.REFERENCE, 1.0)), "longer than 120"),
        (process(LIME, GRIT, allocation=shares(0.5, 0.25)), "add up to 1"),
        (process(LIME, GRIT, allocation=shares(0.5, 0.5, exchanges=(2,))), "exchange to exchange"),
        (process(LIME, administration=Administration(publication_id="x")), 'source "x"'),
    ],
)
def test_what_cannot_be_expressed_is_refused(written, cause):
    with pytest.raises(InvalidDataError, match=f'"lime" .*{cause}'):
        write_process(written, CATALOGUE)
