import tempfile

import openpyxl
import pytest
from msgspec.structs import replace

from cradlegraph.graph_model.records.documentation import ProcessDescription
from cradlegraph.graph_model.records.exchange import Exchange, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import (
    AllocationMethod,
    Direction,
    FlowKind,
    Format,
    ProcessType,
    Role,
)
from cradlegraph.graph_model.records.process import Allocation, AllocationFactor, Process
from cradlegraph.graph_model.records.record import Classification, Period
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory
from cradlegraph.graph_model.records.uncertainty import Distribution, Pedigree, Uncertainty
from cradlegraph.loaders.exporting.collection import Collection, Losses
from cradlegraph.loaders.formats.spreadsheet.writer import write
from cradlegraph.loaders.tables import workbook_writer
from tests.loaders.spreadsheet.sheets import read

IN, OUT = Direction.INPUT, Direction.OUTPUT
PHYSICAL, ECONOMIC, CAUSAL = map(AllocationMethod, ("physical", "economic", "causal"))
FLOUR = Flow("f", "flour", FlowKind.PRODUCT, "kg", "kg")
BRAN = Flow("b", "=bran;  fine", FlowKind.PRODUCT, "kg", "kg")
GAS = Flow("g", "CO2", FlowKind.ELEMENTARY, "kg", "kg", ("air", "urban"), OUT, "124-38-9")
DISTRIBUTIONS = [
    Uncertainty(Distribution.LOGNORMAL, sigma=0.1 + 0.2),
    Uncertainty(Distribution.GAMMA, shape=2.0, scale=3.0, minimum=1.0),
    Uncertainty(Distribution.BINOMIAL, trials=10, probability=0.25),
]


def exchange(flow, direction, role, amount, **more):
    return Exchange(flow, direction, role, amount, "kg", 1.0, **more)


def mill(*more, **fields):
    exchanges = (exchange(FLOUR, OUT, Role.REFERENCE, 0.1 + 0.2), *more)
    return Process("p", "p", "Mill", Format.SPREADSHEET, "DE", exchanges=exchanges, **fields)


MILL = mill(
    exchange(BRAN, OUT, Role.CO_PRODUCT, 5e-324),
    exchange(GAS, IN, Role.ELEMENTARY, None, location="CH"),
    exchange(
        FLOUR,
        OUT,
        Role.AVOIDED,
        -1.234,
        provider_id="p",
        documentation=ExchangeDocumentation("-a*b", pedigree=Pedigree((7, None), "Ours")),
    ),
    *(
        exchange(GAS, OUT, Role.ELEMENTARY, 2.0, uncertainty=distribution)
        for distribution in DISTRIBUTIONS
    ),
    allocation=Allocation(
        ECONOMIC,
        (
            AllocationFactor(PHYSICAL, FLOUR.key, 1 / 3),
            AllocationFactor(PHYSICAL, BRAN.key, 0.07),
            AllocationFactor(ECONOMIC, FLOUR.key, 1.0),
            AllocationFactor(CAUSAL, FLOUR.key, 1e-30, (2,)),
            AllocationFactor(CAUSAL, BRAN.key, 2 / 3, (2,)),
        ),
    ),
    type=ProcessType.PARTLY_AGGREGATED,
    technology_names=("Rollers; steel", "Sieves"),
    description=ProcessDescription(
        "Two\n\nparagraphs",
        classifications=(Classification("ISIC", ("10: Food", "1061: Mills")),),
        time=Period("2019", "2020-03"),
    ),
)
CLIMATE = ImpactCategory(
    "M",
    "Climate",
    "kg CO2 eq",
    (Factor(1 / 3, "g", "CO2", "", ("air",), "g", "kg", 0.001, OUT, "CH"),),
)


def written(folder, *processes, categories=()):
    losses, path = Losses(), folder / "out.xlsx"
    write(Collection("db", lambda: iter(processes), categories=categories), path, losses)
    return path, [loss.what for loss in losses.all()]


def test_records_come_back_as_they_were(tmp_path):
    path, losses = written(tmp_path, MILL, categories=[CLIMATE])
    result = read(tmp_path, first := path.read_bytes())
    assert (result.processes, result.categories, losses) == ({"Mill": MILL}, [CLIMATE], [])
    assert set(result.codes) == {"missing_amount", "allocation_total"}
    assert written(tmp_path, MILL, categories=[CLIMATE])[0].read_bytes() == first


def test_text_stays_text(tmp_path):
    texts = ["=1+1", "+1", "-1", "@SUM(A1)", "'=quoted", "#N/A", "007", "bell\x07", "_x0041_"]
    process = mill(*(exchange(GAS, OUT, Role.ELEMENTARY, 1.0, comment=text) for text in texts))
    path, _ = written(tmp_path, process)
    cells = [cell for row in openpyxl.load_workbook(path)["Processes"] for cell in row]
    assert {cell.data_type for cell in cells} <= {"s", "n"}
    assert [cell.value for cell in cells if cell.quotePrefix] == texts[:4]
    assert read(tmp_path, path.read_bytes()).processes["Mill"] == process


def test_a_full_sheet_goes_on_in_another(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook_writer, "MAX_ROWS", 4)
    path, _ = written(tmp_path, MILL)
    assert {"Processes 2", "Processes 3"} < set(openpyxl.load_workbook(path).sheetnames)
    assert read(tmp_path, path.read_bytes()).processes == {"Mill": MILL}


def test_an_export_that_fails_leaves_no_temporary_file(tmp_path, monkeypatch):
    def processes():
        yield MILL
        raise ConnectionError

    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(ConnectionError):
        write(Collection("db", processes), tmp_path / "out.xlsx", Losses())
    assert [path.name for path in tmp_path.iterdir()] == ["out.xlsx"]


def test_what_does_not_fit_is_reported(tmp_path):
    wordy = mill(description=ProcessDescription("😀" * 20_000))
    system = replace(MILL, key="s", id="s", name="System", type=ProcessType.COMPOSITE)
    twice = replace(CLIMATE, factors=(Factor(1, "g"), Factor(2, "g"), Factor(3, "h")))
    path, losses = written(tmp_path, wordy, system, categories=[twice])
    result = read(tmp_path, path.read_bytes())
    [process] = result.processes.values()
    assert result.categories[0].factors == (Factor(3, "h"),)
    assert process.description.comment == "😀" * 16_383
    assert [loss.split()[0] for loss in losses] == ["Factors", "Texts", "Product"]
