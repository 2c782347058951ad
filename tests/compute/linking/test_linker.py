"""Each candidate emits a different amount, so a score shows which one was linked."""

import pytest

from tests.compute.databases import amounts, load, read, warns
from tests.ecospold import co_product, emits, makes, process, uses
from tests.loaders.jsonld import packages

GRAVEL = process("other", makes("gravel", 1), emits("CO2", 9))


def plant(name, co2, *rows, **details):
    return process(name, makes("power", 1), emits("CO2", co2), *rows, **details)


def user(**details):
    return process("user", makes("thing", 1), uses("power", 1, **details), location="CH")


def score_and_rule(database):
    [link] = database.process("user").links
    return database.score("user"), link.rule


@pytest.mark.parametrize("version", [1, 2])
def test_the_named_provider_wins(version):
    candidates = plant("near", 1, location="CH"), plant("far", 2, location="CN")
    database = load(*candidates, user(provider="far@CN"), version=version)
    assert score_and_rule(database) == (2, "named")


def test_ecospold1_names_a_provider_by_place():
    candidates = plant("near", 1, location="CH"), plant("far", 2, location="CN")
    assert score_and_rule(load(*candidates, user(location="CN"), version=1)) == (2, "named")


def test_an_ecospold1_number_counts_only_where_the_names_agree():
    database = load(GRAVEL, plant("plant", 1), user(provider="other@GLO"), version=1)
    assert (database.score("user"), database.problems) == (1, [])


@pytest.mark.parametrize("named", ["other@GLO", "absent@GLO"])
def test_a_named_provider_that_does_not_make_the_flow_is_a_cut_off(named):
    database = load(GRAVEL, plant("plant", 1), user(provider=named))
    assert database.codes == ["provider_missing"]
    assert database.process("user").links == ()


def test_a_reference_flow_beats_a_closer_co_product():
    mill = process("mill", makes("pulp", 1), co_product("power", 1), emits("CO2", 9), location="CH")
    database = load(mill, plant("far", 2, location="CN"), user())
    assert score_and_rule(database) == (2, "reference_flow")


def test_the_closest_place_beats_a_unit_process():
    database = load(plant("europe", 1, location="RER", kind=2), plant("world", 2), user())
    assert score_and_rule(database) == (1, "location")


def test_a_unit_process_beats_an_aggregated_one():
    assert score_and_rule(load(plant("a", 1, kind=2), plant("b", 2), user())) == (2, "unit_process")


@pytest.mark.parametrize("order", [1, -1])
def test_a_tie_goes_to_the_most_typical_and_is_reported(order):
    grids = [
        plant("a island", 1, uses("oil", 1)),
        plant("b mixed", 2, uses("oil", 0.4), uses("coal", 0.6)),
        plant("c coal", 3, uses("coal", 1)),
    ]
    database = load(*grids[::order], user())
    assert database.library.linking.ambiguous == 1
    assert score_and_rule(database) == (2, "ambiguous")
    result = database.result("user")
    [link] = result.ambiguous_links
    assert (link.provider.name, link.candidates) == ("b mixed", 3)
    assert warns(result, "tie")


@pytest.mark.parametrize("order", [1, -1])
def test_a_perfect_tie_goes_to_the_first_by_name(order):
    assert load(*[plant("a", 1), plant("b", 2)][::order], user()).score("user") == 1


def test_a_market_does_not_supply_itself():
    market = process("market", makes("power", 1), uses("power", 1))
    assert load(market, plant("plant", 2, location="CH")).score("market") == 2


def sheet(*rows):
    header = "process,location,type,flow,amount,unit,compartment,provider,provider location"
    return load(tables=["\n".join([header, *rows])])


KILN = ("kiln,DE,product,lime,1,kg,,,", ",,emission,CO2,2,kg,air,,", "wall,,product,wall,1,kg,,,")


@pytest.mark.parametrize(
    ("provider", "score"), [("KILN,", 2), ("kiln,Germany", 2), ("kiln,FR", 0), ("klin,", 0)]
)
def test_a_sheet_gets_the_provider_that_it_names_or_none(provider, score):
    database = sheet(*KILN, f",,input,lime,1,kg,,{provider}")
    assert (database.score("wall"), database.codes) == (
        score,
        [] if score else ["provider_missing"],
    )


def test_ecospold1_does_not_swap_a_provider_for_one_in_another_place():
    database = load(plant("near", 1, location="CH"), user(provider="x", location="CN"), version=1)
    assert (database.process("user").links, database.codes) == ((), ["provider_missing"])


def test_an_absent_provider_of_nothing_is_no_problem():
    idle = process("user", makes("thing", 1), uses("power", 0, provider="absent@GLO"))
    assert load(idle).problems == []


@pytest.mark.parametrize("provider", ["", "Mu\u0308hle"])
def test_names_meet_in_any_unicode_spelling(provider):
    database = sheet(
        "M\u00fchle,,product,Cr\u00e8me,1,kg,,,",
        ",,emission,CO\u2082,3,kg,air,,",
        "\uff43ake,,product,cake,1,kg,,,",
        f",,input,Cre\u0300me,2,kg,,{provider},",
    )
    assert database.score("cake") == 6


def test_a_product_is_found_under_simapro_s_name_for_it():
    def library(activity, place, co2):
        name = f"Lime {{{place}}}| {activity} | Cut-off, U"
        return process(name, makes(name, 1), emits("CO2", co2), location=place)

    wall = "process,location,type,flow,amount,unit\nwall,CH,product,wall,1,kg\n,,input,lime,1,kg"
    suppliers = library("market for", "RER", 2), library("production", "CH", 5)
    assert load(*suppliers, tables=[wall]).score("wall") == 2


@pytest.mark.parametrize("outputs", [(), (packages.exchange("slag", 0.5),)])
@pytest.mark.parametrize(("provider", "burden"), [("mill", 5), ("absent", 1)])
def test_openlca_links_a_product_input_that_is_the_reference(tmp_path, outputs, provider, burden):
    user = packages.process("user", "steel", packages.exchange("co2", 1), *outputs)
    user["exchanges"][0] |= {"isInput": True, "defaultProvider": packages.ref(provider)}
    mill = packages.process("mill", "steel", packages.exchange("co2", 4))
    database = read(packages.folder(tmp_path, user, mill))
    result = database.result("user", *(("slag", 0.5) if outputs else ()))
    assert amounts(result) == {"Co2": burden}
    assert [cut_off.name for cut_off in result.cut_offs] == ["Steel"] * (provider == "absent")


def test_a_provider_is_found_under_the_id_that_an_export_gives_it(tmp_path):
    mills = (
        process(name, makes("steel", 1), emits("CO2", co2)) for name, co2 in (("a", 1), ("b", 2))
    )
    background = load(*mills, version=1, name="base")
    provider = packages.ref(background.record("b").key)
    bought = packages.exchange("steel", 3, isInput=True, defaultProvider=provider)
    folder = packages.folder(tmp_path, packages.process("user", "slag", bought))
    assert read(folder, backgrounds=[background]).score("user") == 6
