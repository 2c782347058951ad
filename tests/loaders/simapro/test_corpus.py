import pytest

from cradlegraph.graph_model.records.reference.impact import ImpactMethod
from tests.loaders.readings import Read

REFUSED = {
    "header": "no_dataset",
    "header_translations": "no_dataset",
    "minimal_header": "no_dataset",
    "literature": "bad_header",
    "new-order": "simapro_printout",
}
DATASETS = ("Process", "Product stage", "Impact category", "Damage category")


def test_each_export_is_read_whole_or_refused_with_its_cause(corpus):
    paths = sorted((corpus / "simapro-csv").rglob("*.csv"))
    assert len(paths) == 23
    for path in paths:
        result = Read(path)
        errors = [code for severity, code in result.codes if severity == "error"]
        if path.stem in REFUSED:
            assert errors == [REFUSED[path.stem]]
        else:
            lines = [line.rstrip(";") for line in path.read_text("latin-1").split("\n")]
            assert (errors, len(result.records)) == ([], sum(map(lines.count, DATASETS))), path.name


def test_figures(corpus):
    folder = corpus / "simapro-csv" / "bw_simapro_csv"
    squash = Read(folder / "project_params.csv").records[1]
    assert squash.exchanges[1].amount == pytest.approx(4.8 / 3.3)
    assert Read(folder / "waste.csv").record.exchanges[0].amount == pytest.approx(12.23292312)
    assert Read(folder / "weird_units.csv").record.exchanges[1].conversion == 1e-9
    [weighting] = Read(folder / "method.csv").of(ImpactMethod)[0].weighting_sets
    health = weighting.weights[0]
    # Stepwise 2006 values a year of life at 74,000 euros.
    assert health.weighting / health.normalisation == pytest.approx(74_000)
