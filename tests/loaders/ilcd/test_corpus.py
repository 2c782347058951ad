import zipfile

from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from tests.loaders.ilcd.datasets import read


def test_environmental_footprint_is_one_method(corpus):
    result = read(corpus / "lcia-ef31-ilcd")
    categories = result.of(ImpactCategory)
    assert ({c.method for c in categories}, len(categories)) == ({"Environmental Footprint"}, 18)
    with zipfile.ZipFile(corpus / "lcia-ef31-ilcd/lciamethods.zip") as archive:
        text = b"".join(map(archive.read, archive.namelist()))
    factors = [factor for category in categories for factor in category.factors]
    assert len(factors) == text.count(b"</factor>")
    assert sum(bool(factor.location) for factor in factors) == text.count(b"</location>")
    assert all(factor.unit and factor.compartment for factor in factors)
    assert result.codes == []


def test_epds_keep_their_modules(corpus):
    curtain = read(corpus / "ilcd-samples/ilcdlib/oekobau_with_dependencies.zip").of(Process)[0]
    depletion = {
        result.module: (result.amount, result.unit)
        for result in curtain.declared_results
        if result.indicator.endswith("(ADPE)")
    }
    assert (depletion["A1-A3"], depletion["D"]) == ((1.63e-4, "kg Sb eq."), (-6.9e-7, "kg Sb eq."))


def test_tiangong_has_its_published_counts(corpus):
    processes = read(corpus / "tiangong-ilcd").of(Process)
    exchanges = [exchange for process in processes for exchange in process.exchanges]
    assert (len(processes), len(exchanges)) == (4133, 72719)
    assert sum(exchange.amount is None for exchange in exchanges) == 133
    references = [[e for e in p.exchanges if e.role == "reference"] for p in processes]
    assert references.count([]) == 17
    assert sum(any(e.direction == "input" for e in flows) for flows in references) == 809
    assert sum(any(e.flow.kind == "elementary" for e in flows) for flows in references) == 276
