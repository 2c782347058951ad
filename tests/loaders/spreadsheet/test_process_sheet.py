import math

import pytest

from cradlegraph.graph_model.records.reference.provenance import Source
from cradlegraph.graph_model.records.uncertainty import Pedigree, Uncertainty
from tests.loaders.spreadsheet.sheets import HEADER, read, workbook

HEAD = ",".join(HEADER)
SOUND = "Mine,product,ore,1,kg\n"


def test_every_type_with_lenient_words(tmp_path):
    result = read(
        tmp_path,
        "My bakery\n\nActivity;Exchange type;Flow name;Quantity;UNIT;Compartment\n"
        "Oven;Reference product;bread;2;t;\n;By-product;crumbs;0,5;kg;\n;Inputs;heat;3;kWh;\n"
        ";waste;ash;4;g;\n;Avoided product;steam;5;MJ;\n;EMISSION;CO2;6;kg;air/urban\n"
        ";resource;water;7;l;water\nTip;treats;ash;1;kg;\n;avoided waste;slag;2;kg;\n",
    )
    assert not result.problems
    assert [
        (e.role, e.direction, e.flow.kind, e.amount, e.conversion)
        for process in result.processes.values()
        for e in process.exchanges
    ] == [
        ("reference", "output", "product", 2, 1000),
        ("co_product", "output", "product", 0.5, 1),
        ("demand", "input", "product", 3, 3.6),
        ("waste", "output", "waste", 4, 0.001),
        ("avoided", "output", "product", 5, 1),
        ("elementary", "output", "elementary", 6, 1),
        ("elementary", "input", "elementary", 7, 0.001),
        ("reference", "input", "waste", 1, 1),
        ("avoided", "input", "waste", 2, 1),
    ]
    *_, ash, _, gas, water = result.processes["Oven"].exchanges
    assert ash.flow.key == result.processes["Tip"].exchanges[0].flow.key
    assert (gas.flow.compartment, gas.flow.has_derived_id) == (("air", "urban"), True)
    assert water.flow.direction == "input"


def test_the_optional_columns(tmp_path):
    result = read(
        tmp_path,
        f"{HEAD},location,provider,provider location,pedigree,formula,comment,source,sector,shelf\n"
        "Oven,product,bread,1,kg,DE,,,,,,,Food > Baking\n"
        ',input,heat,6,MJ,,Gas Boiler,CH,(1;2;n.a.;4;5),\'=2*3,"two\nlines",Meter 2024,,9\n',
    )
    oven = result.processes["Oven"]
    heat = oven.exchanges[1]
    assert (oven.location, heat.provider_id, heat.location) == ("DE", "Gas Boiler", "CH")
    assert (heat.documentation.formula, heat.comment) == ("=2*3", "two\nlines")
    assert heat.documentation.pedigree == Pedigree((1, 2, None, 4, 5), "ecoinvent 3")
    assert Source(heat.documentation.source_ids[0], citation="Meter 2024") in result.readings
    assert oven.description.classifications[0].path == ("Food", "Baking")
    assert result.codes == ["unknown_column"]


def test_a_key_survives_edits_and_a_change_of_file(tmp_path):
    before = read(tmp_path, f"{HEAD}\nOven,product,bread,1,kg\n")
    after = read(tmp_path, workbook(HEADER, ["oven", "product", "rolls", 5, "t"]))
    assert before.processes["Oven"].key == after.processes["oven"].key


def test_rows_may_lie_apart_and_namesakes_differ_by_location(tmp_path):
    header = [*HEADER, "location"]
    data = workbook(
        header,
        ["Grid", "product", "power", 1, "kWh", "DE"],
        ["Grid", "input", "coal", 2, "kg"],
        ["Grid", "product", "power", 1, "kWh", "FR"],
        ["Oven", "product", "bread", 1, "kg", "DE"],
        Inputs=[
            header,
            ["Oven", "input", "flour", 3, "kg"],
            ["Grid", "input", "ore", 4, "g", "FR"],
        ],
    )
    result = read(tmp_path, data)
    assert not result.problems
    assert [[e.amount for e in r.record.exchanges] for r in result.readings] == [
        [1, 2],
        [1, 4],
        [1, 3],
    ]


@pytest.mark.parametrize(
    ("extra", "row", "column", "cause"),
    [
        ("", ",output,x,1,kg", "type", "not understood"),
        ("", ",input,x,,kg", "amount", "empty"),
        ("", ",input,x,1 kg,kg", "amount", "not a finite number"),
        ("", ",input,x,1,", "unit", "empty"),
        ("", ",product,cake,1,kg", "type", "already has its product"),
        ("", "Oven,product,bread,1,kg", "type", "already has its product"),
        ("location", ",input,x,1,kg,FR", "location", 'already has "DE"'),
        ("compartment", ",input,water,1,kg,resource", "compartment", "no exchange with nature"),
        ("provider", ",emission,x,1,kg,Mine", "provider", "has no provider"),
        ("direction", ",input,x,1,kg,output", "direction", "is an input"),
        ("CAS", ",emission,x,1,kg,9/7/7440", "CAS", "is a date"),
        ("flow id", ",input,x,1,kg,DE", "flow id", "belongs to another flow"),
        ("GSD", ",input,x,1,kg,1.2", "distribution", "for no distribution"),
        ("distribution", ",input,x,1,kg,normal", "SD", "needs it"),
        ("distribution,SD", ",input,x,1,kg,lognormal,2", "GSD", "just one of"),
        ("distribution,GSD", ",input,x,1,kg,lognormal,0.2", "GSD", "below 1"),
        ("pedigree", ",input,x,1,kg,(1;2;9;1;1)", "pedigree", "from 1 to 5"),
        ("allocation", ",input,x,1,kg,50%", "allocation", "does not name one product"),
        ("allocation", ",co-product,x,1,kg,0.6", "allocation", "fraction or a percentage"),
    ],
)
def test_a_bad_row_skips_its_process_alone(tmp_path, extra, row, column, cause):
    first = "Oven,product,bread,1,kg" + ",DE" * (extra in ("location", "flow id"))
    result = read(tmp_path, f"{HEAD},{extra}\n{first}\n{row}\n{SOUND}")
    [problem] = result.problems
    assert list(result.processes) == ["Mine"]
    assert (problem.severity, problem.code) == ("error", "bad_row")
    assert problem.cause.startswith(f'Line 3, column "{column}"')
    assert cause in problem.cause


@pytest.mark.parametrize(
    "row", ["Ovne,input,x,1,kg,", "Oven,input,x,1,kg,FR", "Ovne,inptu,x,1,kg,"]
)
def test_a_slip_in_a_name_or_location_leaves_no_process_short_of_a_row(tmp_path, row):
    result = read(tmp_path, f"{HEAD},location\nOven,product,bread,1,kg,DE\n{row}\n{SOUND}")
    assert list(result.processes) == ["Mine"]


@pytest.mark.parametrize("rows", ["Total,,,9,\n", "Oven,prodcut,bread,1,kg\n,input,ore,1,kg\n"])
def test_a_fault_that_takes_no_row_from_the_process_above_spares_it(tmp_path, rows):
    result = read(tmp_path, f"{HEAD}\n{SOUND}{rows}")
    assert (list(result.processes), result.codes) == (["Mine"], ["bad_row"])


def test_a_row_without_an_id_joins_its_namesake(tmp_path):
    result = read(tmp_path, f"{HEAD},flow id\nMine,product,ore,1,kg,f1\n,input,Ore,2,g,\n")
    assert [e.flow.key for e in result.processes["Mine"].exchanges] == ["f1|kg", "f1|kg"]


@pytest.mark.parametrize(
    ("heading", "shares", "fractions", "codes"),
    [
        ("allocation", ("60%", "40 %"), [0.6, 0.4], []),
        ("allocation", ("60", "40"), [0.6, 0.4], []),
        ("allocation", ("0,6", "0,4"), [0.6, 0.4], []),
        ("allocation", ("99", "1"), [0.99, 0.01], []),
        ("allocation", ("33.333%", "50%"), [0.33333, 0.5], ["allocation_total"]),
        ("Allocation (%)", ("0.6", "0.4"), [0.006, 0.004], ["allocation_total"]),
        ("allocation fraction", ("1", "1"), [1, 1], ["allocation_total"]),
    ],
)
def test_shares(tmp_path, heading, shares, fractions, codes):
    text = "{};{}\nMill;product;flour;8;kg;{}\n;co-product;bran;2;kg;{}\n"
    result = read(tmp_path, text.format(";".join(HEADER), heading, *shares))
    allocation = result.processes["Mill"].allocation
    assert [factor.fraction for factor in allocation.factors] == fractions
    assert (allocation.default, result.codes) == ("causal", codes)


@pytest.mark.parametrize(
    ("columns", "cells", "expected"),
    [
        ("GSD", f"Log-normal,{math.e}", Uncertainty("lognormal", sigma=1)),
        ("GSD²", f"lognormal,{math.e}", Uncertainty("lognormal", sigma=0.5)),
        ("sd", "normal,0.5", Uncertainty("normal", sd=0.5)),
        ("min,max", "triangular,1,4", Uncertainty("triangular", minimum=1, mode=2, maximum=4)),
        ("min,max", "uniform,4,1", None),
    ],
)
def test_distributions(tmp_path, columns, cells, expected):
    result = read(tmp_path, f"{HEAD},distribution,{columns}\n{SOUND},input,x,2,kg,{cells}\n")
    assert result.processes["Mine"].exchanges[1].uncertainty == expected
    assert result.codes == ([] if expected else ["impossible_uncertainty"])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("process,flow,amount,unit\nMine,ore,1,kg\n", "no column for type"),
        (f"{HEAD},quantity\n{SOUND}", "more than one column for amount"),
        (f"{HEAD}\n{SOUND};input;x;1;kg\n", "not split"),
        (f"{HEAD}\n", "no rows"),
    ],
)
def test_a_faulty_table_is_explained(tmp_path, text, cause):
    [problem] = read(tmp_path, text).readings
    assert cause in problem.cause
