import pycountry
import pytest

from cradlegraph.graph_model.records.nomenclatures import Direction
from cradlegraph.graph_model.records.record import Classification
from cradlegraph.graph_model.records.reference.compartments import canonical
from cradlegraph.graph_model.records.reference.flow import cas_number
from cradlegraph.graph_model.records.reference.places import distance, lineage
from cradlegraph.graph_model.records.reference.sectors import classification, sectors


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("US-CO", "US-CO US RNA GLO"),
        ("ch", "CH RER GLO"),
        ("Switzerland", "CH RER GLO"),
        ("Europe", "RER GLO"),
        ("UCTE", "UCTE RER GLO"),
        ("US-WECC", "US-WECC US RNA GLO"),
        ("SZ-JS-CN", "SZ-JS-CN JS-CN CN RAS GLO"),
        ("Atlantis", "Atlantis GLO"),
    ],
)
def test_lineage(text, codes):
    assert [place.code for place in lineage(text)] == codes.split()


def test_chinese_provinces_have_the_names_of_ilcd():
    names = [lineage(code)[0].name for code in ("SAX-CN", "SX-CN", "SZ-JS-CN", "QQ-CN")]
    assert names == ["Shaanxi", "Shanxi", "SZ, Jiangsu", "QQ-CN"]


def test_every_inhabited_country_has_a_continent():
    stray = {c.alpha_2 for c in pycountry.countries if len(lineage(c.alpha_2)) != 3}
    assert stray == {"AQ", "BV", "GS", "HM", "IO", "TF"}


@pytest.mark.parametrize(
    ("wanted", "nearest_first"),
    [
        ("CH", ["CH", "UCTE", "RER", "RoW", "GLO", "DE", "US"]),
        ("DE", ["Europe without Switzerland", "RER", "GLO"]),
        ("CH", ["GLO", "Europe without Switzerland"]),
        ("US-CO", ["US", "RNA", "GLO", "US-TX", "CA", "CN"]),
        ("RNA", ["RNA", "US", "US-CO", "GLO", "RER"]),
        ("GLO", ["GLO", "RoW", "CH"]),
    ],
)
def test_distance(wanted, nearest_first):
    distances = [distance(wanted, place) for place in nearest_first]
    assert distances == sorted(set(distances))


def test_sectors_nest():
    naics = sectors(classification(("22: Utilities", "2211: Electric Power")))
    assert [(s.key, s.name, s.parent) for s in naics] == [
        ("NAICS|2211", "Electric Power", "NAICS|22"),
        ("NAICS|22", "Utilities", ""),
    ]
    assert [s.code for s in sectors(Classification("NAICS", ("3273: Cement",)))] == [
        "3273",
        "31-33",
    ]
    assert [s.code for s in sectors(Classification("ISIC", ("0112:Rice",)))] == ["0112", "01"]
    assert [s.name for s in sectors(classification(("metals", "mining")))] == ["mining", "metals"]


@pytest.mark.parametrize(
    ("path", "direction", "expected"),
    [
        ("Emissions/Emissions to air/Emissions to air, unspecified", None, "air"),
        ("Elementary flows/emission/ground", None, "soil"),
        ("Air/high. pop.", None, "air/urban air close to ground"),
        ("air/unspecified", None, "air"),
        ("troposphere/rural", None, "air/troposphere/rural"),
        ("natural resource/in ground", None, "resource/soil"),
        ("ground/subterranean", Direction.INPUT, "resource/soil/subterranean"),
        ("water/ground water", None, "water/ground water"),
    ],
)
def test_canonical_compartments(path, direction, expected):
    assert "/".join(canonical(tuple(path.split("/")), direction)) == expected


def test_cas_numbers():
    given = ["000124-38-9", "NaN", "000000-00-0", "05-09-46"]
    assert [cas_number(text) for text in given] == ["124-38-9", "", "", "05-09-46"]
