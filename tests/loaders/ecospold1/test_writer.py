"""What tools that know nothing of the supplement read in an EcoSpold 1 export."""

import math

import pytest
from msgspec.structs import replace

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.nomenclatures import Direction, Role
from cradlegraph.graph_model.records.reference.impact import (
    Factor,
    ImpactCategory,
    ImpactMethod,
    Weight,
    WeightingSet,
)
from tests.loaders.ecospold.exports import (
    COAL,
    DUMP,
    DUST,
    KILN,
    LIME,
    MINE,
    SHARED,
    Export,
    exchange,
    process,
)

METHOD = ImpactMethod("Haze", weighting_sets=(WeightingSet("EU", "Pt", (Weight("Sight", 2, 3),)),))
SIGHT = ImpactCategory(
    "Haze",
    "Sight: near",
    "metres of sight lost in a year",
    (
        Factor(0.002, DUST.id, unit="g", reference_unit="kg", conversion=0.001),
        Factor(3.0, DUST.id, direction=Direction.INPUT, location="Europe without Switzerland"),
        Factor(5.0, name="soot", compartment=("air", "urban"), cas="1333-86-4"),
    ),
)


@pytest.fixture
def export(tmp_path):
    return lambda *processes, **more: Export(tmp_path / "db.zip", 1, *processes, **more)


def identity(element, place):
    names = ("name", "category", "subCategory", "unit", "infrastructureProcess")
    return (*(element.get(name, "") for name in names), place.get("location"))


def test_an_input_repeats_the_heading_of_its_provider_among_namesakes(export):
    mines = [process(key, *MINE.exchanges, name="coal") for key in "ab"]
    inputs = [exchange(COAL, Role.DEMAND, 1.0, provider=key) for key in ("b", "a", "a")]
    lacking = exchange(replace(COAL, id=LIME.id), Role.DEMAND, 1.0)
    exported = export(*mines, process("kiln", KILN.exchanges[2], *inputs, lacking))
    a, b, _ = map(identity, exported.find("referenceFunction"), exported.find("geography"))
    *linked, unlinked = exported.find("exchange")[3:]
    assert a != b
    assert [identity(element, element) for element in linked] == [b, a, a]
    assert [element.get("number") for element in linked[:2]] == ["2", "1"]
    assert unlinked.get("name") not in (a[0], b[0])


def test_groups_spreads_and_pedigree(export):
    exported = export(KILN, MINE, DUMP, **SHARED)
    written = exported.find("exchange")
    groups = [e[0].tag.rpartition("}")[2][0] + e[0].text for e in written]
    assert groups == ["o4", "o0", "o2", "o2", "i5", "o1", *["o3"] * 7, "o0", "o0", "o4"]
    assert [e.get("uncertaintyType") for e in written[6:13]] == list("1234000")
    spreads = [float(e.get("standardDeviation95")) for e in written[6:8]]
    assert spreads == pytest.approx([math.e, 0.5])
    assert written[4].get("generalComment") == "(1,2,3,4,5,na);"
    assert (written[0].get("category"), written[0].get("subCategory")) == ("air", "urban/low")
    assert written[-2].get("meanValue") == "1.0"


def test_allocation_is_in_percent_as_given(export):
    exported = export(KILN, **SHARED)
    shares = [(float(e.get("fraction")), len(e)) for e in exported.find("allocation")]
    assert shares == [(10, 1), (60, 9), (90, 1), (30, 9)]
    assert exported.find("dataSetInformation")[0].get("type") == "5"


@pytest.mark.parametrize("name", ["db.zip", "db.xml"])
def test_a_method_is_valid_and_comes_back(corpus, tmp_path, name):
    exported = Export(tmp_path / name, 1, DUMP, methods=[METHOD], categories=[SIGHT])
    exported.assert_valid(corpus)
    result = exported.read()
    assert replace(result.records[1], extras=()) == SIGHT
    assert result.of(ImpactMethod) == [METHOD]


def test_factors_are_for_the_flows_as_they_are_written(export):
    factors = export(DUMP, categories=[SIGHT]).read_as_others_do().records[1].factors
    assert [(f.name, f.compartment, f.unit, f.value, f.direction) for f in factors] == [
        ("dust", ("air", "urban/low"), "kg", 2, "output"),
        ("dust", ("air", "urban/low"), "kg", -3, "output"),
        ("soot", ("air", "urban"), "", 5, "output"),
    ]


def test_one_file_needs_a_dataset(tmp_path):
    with pytest.raises(InvalidRequestError, match="no process"):
        Export(tmp_path / "db.xml", 1)
