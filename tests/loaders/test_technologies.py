import pytest

from cradlegraph.graph_model.records.nomenclatures import TechnologyLevel
from cradlegraph.graph_model.records.record import Classification
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.loaders.common.technologies import derived_technology

POWER = (Classification("NAICS", ("22: Utilities", "2211: Electric power")),)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("steam  cracking. Then quenching.", "Steam cracking"),
        (
            "Average U.S. Portland kiln, approx. 1.5 Mt. More.",
            "Average U.S. Portland kiln, approx. 1.5 Mt",
        ),
        ("Foreground system:\r\nBlast furnace\r\nBackground: coke", "Blast furnace"),
        ("Melting in an electric\narc furnace.", "Melting in an electric arc furnace"),
        ("pH control", "pH control"),
    ],
)
def test_the_name_is_the_first_sentence(text, name):
    technology = derived_technology(text, None, POWER)
    assert (technology.name, technology.group) == (name, "Electric power")


def test_a_long_sentence_is_cut_at_a_word():
    sentence = "Kiln " + "rotating " * 20 + "slowly."
    technology = derived_technology(f"{sentence} More.", None, ())
    assert technology == Technology("Kiln" + " rotating" * 8 + "…", sentence)


@pytest.mark.parametrize(
    ("text", "level", "name"),
    [
        ("modern", None, "Modern technology"),
        ("average technology.", TechnologyLevel.OLD, "Average technology"),
        ("", TechnologyLevel.OLD, "Old technology"),
        ("NA", TechnologyLevel.NEW, "New technology"),
    ],
)
def test_maturity_alone(text, level, name):
    assert derived_technology(text, level, POWER) == Technology(name, group="Unspecified")


@pytest.mark.parametrize("text", ["", "NA", "n/a", "Unspecified.", "unknown", "<null>", "-", "0"])
def test_placeholders_give_none(text):
    assert derived_technology(text, None, POWER) is None
