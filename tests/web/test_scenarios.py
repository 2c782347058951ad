"""Choices in the explorer, on systems that are worked out on paper."""

import csv
import json

import pytest
from playwright.sync_api import expect

from tests.ecospold import co_product, discards, emits, makes, process, uses
from tests.web.visiting import button, csv_rows, link, region, visit

# A bike: 10 * (1 + 2 * 0.8) + 5 * 0.8 = 30. With wind at the mill: 10 * (1 + 2 * 0.1) + 4 = 16.
# With wind everywhere: 12 + 0.5 = 12.5.
BIKES = (
    process(
        "works", makes("bike", 1), uses("steel", 10), uses("power", 5, "kWh", provider="coal@GLO")
    ),
    process(
        "mill", makes("steel", 1), uses("power", 2, "kWh", provider="coal@GLO"), emits("CO2", 1)
    ),
    process("coal", makes("power", 1, "kWh"), emits("CO2", 0.8)),
    process("wind", makes("power", 1, "kWh"), emits("CO2", 0.1)),
)
# 1 kg of fuel: 100 * 0.75 / 3 = 25 by mass, 100 * 0.9 / 3 = 30 by price, (100 - 40) / 3 = 20
# by substitution.
REFINERIES = (
    process(
        "refinery",
        makes("fuel", 3, price=3),
        co_product("bitumen", 1, price=1),
        emits("CO2", 100),
    ),
    process("pit", makes("bitumen", 1), emits("CO2", 40)),
)
# 1 kg of film: 1.2 * 10 + 3 = 15.
FILM = (
    process(
        "extruder",
        makes("film", 1),
        uses("resin", 1.2, formula="1 + loss"),
        uses("ink", 0.29),
        uses("glue", 0.01),
        uses("heat", 4, "MJ", formula="loss * 10"),
        discards("trim", 0.2),
        emits("CO2", 3),
        parameters={"loss": 0.2, "odd": (1, "1 / nothing")},
    ),
    process("cracker", makes("resin", 1), emits("CO2", 10)),
)
WIND = {"swaps": [{"consumer": "mill", "flow": "power", "provider": "wind"}]}


@pytest.fixture
def show(page, db):
    def run(tab, name, **more):
        visit(page, f"/process/{tab}", database=db, process=name, category="warming", **more)

    return run


def total(page):
    return page.locator(".total .figure")


def expect_total(page, figure):
    expect(total(page)).to_have_text(f"{figure} kg CO2 eq")


def choose(page, label, text):
    select = page.get_by_role("dialog").get_by_role("combobox", name=label)
    select.select_option(select.locator("option", has_text=text).first.get_attribute("value"))


def add(page, **texts):
    for label, text in texts.items():
        page.get_by_role("dialog").get_by_role("textbox", name=label).last.fill(text)
    button(page, "Add the change").click()


def chart_csv(page):
    with page.expect_download() as coming:
        button(page, "Download CSV").click()
    with coming.value.path().open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_a_swap_deep_in_the_tree_is_compared_saved_and_deleted(page, load, show, assert_accessible):
    load(*BIKES)
    show("tree", "works")
    expect_total(page, 30)
    page.locator('[aria-level="3"]').get_by_label("Swap coal").click()
    wind = page.get_by_role("list", name="Providers of this flow").get_by_text("wind")
    expect(wind).to_be_visible()
    assert_accessible(page)
    wind.click()
    expect_total(page, 16)
    expect(region(page, "Footprint")).to_contain_text("Stored data: 30 kg")
    link(page, "See the changes").click()
    expect(region(page, "Scores, stored and changed")).to_contain_text("3016\u221246.7%")
    trees = region(page, "Both trees")
    expect(trees.get_by_role("row", name="mill")).to_contain_text("2612\u221253.8%")
    expect(trees.get_by_role("row", name="wind")).to_contain_text("\u20132new")
    expect(trees.get_by_role("row", name="gone")).to_contain_text("coal GLO16\u2013")
    assert_accessible(page)

    page.get_by_role("textbox", name="Name").fill("wind & <b>")
    button(page, "Save").click()
    expect(region(page, "Scenario in force")).to_contain_text("“wind & <b>”.")
    button(page, "Name a marginal supplier").click()
    choose(page, "Input or waste", "power")
    wind.click()
    expect_total(page, 12.5)
    button(page, "Save over it").click()
    expect(region(page, "Saved scenarios")).to_contain_text("2 changes")
    expect_total(page, 12.5)
    button(page, "Back to the stored data").click()
    expect_total(page, 30)
    button(page, "Load wind & <b>").click()
    expect_total(page, 12.5)
    button(page, "Delete wind & <b>").click()
    button(page, "Delete for good").click()
    expect_total(page, 30)


def test_an_open_branch_is_swapped_by_keyboard_and_swapped_again(page, load, show):
    forge = process("forge", makes("iron", 1), emits("CO2", 2))
    load(*BIKES, forge, process("bloomery", makes("bloom", 1), emits("CO2", 5)))
    show("tree", "works")
    mill = page.get_by_role("row", name="mill")
    expect(mill).to_have_attribute("aria-expanded", "true")
    mill.press("ArrowLeft")
    mill.press("ArrowRight")
    for old, new, figure in (("mill", "forge", 24), ("forge", "bloomery", 54)):
        page.get_by_role("row", name=old).press("p")
        page.get_by_role("searchbox", name="Any process").fill(new)
        button(page, f"{new} GLO").click()
        expect_total(page, figure)
        expect(page.get_by_role("row", name=new)).to_be_visible()
        expect(page.get_by_role("alert")).to_have_count(0)
    expect(region(page, "Scenario in force")).to_contain_text("1 unsaved change.")


def test_a_systems_reference_flow_is_swapped_for_a_co_product(page, load, show, cli, db):
    load(*BIKES, *REFINERIES)
    cli("system", "build", "mill", "--name", "study", "--db", db)
    show("tree", "study")
    expect_total(page, 2.6)
    page.get_by_label("Swap mill").click()
    page.get_by_role("searchbox", name="Any process").fill("refinery")
    button(page, "refinery GLO").click()
    page.get_by_role("list", name="Its products").get_by_text("bitumen").click()
    expect_total(page, 10)  # 100 * 0.1, by price

    link(page, "Contents").click()
    region(page, "Members").get_by_role("link", name="coal").click()
    expect_total(page, 0.8)
    expect(region(page, "Scenario in force")).to_contain_text("1 unsaved change.")


def test_one_exchange_gets_causal_shares_of_its_own(page, load, show, assert_accessible):
    rows = (co_product("whey", 1), emits("CO2", 10), emits("methane", 1))
    load(process("dairy", makes("cheese", 1), *rows))
    show("scenario", "dairy")
    button(page, "Choose allocation").click()
    choose(page, "Method", "Causal")
    choose(page, "Based on", "Shares")
    choose(page, "Share an exchange differently", "methane")
    shares = page.get_by_role("dialog").get_by_role("textbox")
    for at, text in enumerate(("0.8", "0.2", "0.1")):
        shares.nth(at).fill(text)
    expect(button(page, "Add the change")).to_be_disabled()
    assert_accessible(page)
    add(page, whey="0.9")
    expect_total(page, 11)  # 0.8 * 10 + 0.1 * 30


def test_every_view_and_download_has_the_scenario(page, load, show):
    load(*BIKES)
    show("results", "works", choices=json.dumps(WIND))
    [row] = csv_rows(page, "inventory")
    assert float(row["Amount"]) == pytest.approx(16)
    assert "wind" in row["Scenario's changes"]
    for tab in ("Tree", "Sankey", "Network", "Contributions", "Map", "Paths", "Cut-off"):
        link(page, tab).click()
        expect(link(page, tab)).to_have_attribute("aria-current", "page")
        expect(page.locator(".chart-head").first).to_contain_text(
            "scenario with 1 change · warming, Paper: 16 kg"
        )
    assert "wind" in chart_csv(page)[0]["Warnings"]
    link(page, "Inputs and outputs").click()
    expect(page.get_by_text("This tab shows the stored data")).to_be_visible()
    button(page, "Swap the provider of power").click()
    page.get_by_role("dialog").get_by_role("button", name="wind").click()
    expect_total(page, 12.5)
    button(page, "Compare").click()
    expect(region(page, "Demand A")).to_contain_text("2 unsaved changes")
    expect(page.locator(".chart").first).to_contain_text("12.5")
    link(page, "works").click()
    expect_total(page, 12.5)

    show("downstream", "wind", choices=json.dumps(WIND))
    expect(page.get_by_role("row", name="works")).to_contain_text("21612.5%")


def test_a_refused_choice_gives_no_number_and_can_be_removed(page, load, show):
    load(*BIKES)
    wrong = {"swaps": [*WIND["swaps"], {"flow": "power", "provider": "mill"}]}
    show("scenario", "works", choices=json.dumps(wrong))
    expect(page.get_by_role("alert")).to_contain_text('supplies "steel" in kg')
    expect(page.locator(".figure")).to_have_count(0)
    button(page, "Remove").last.click()
    expect_total(page, 16)

    show("scenario", "coal", choices=json.dumps(WIND))
    expect(region(page, "Changes").get_by_role("listitem")).to_contain_text("No effect")
    show("scenario", "works", choices=json.dumps(WIND)[:-5])
    expect(region(page, "Changes")).to_contain_text("damaged")
    expect(page.get_by_text("This cannot be calculated")).to_be_visible()
    expect(page.locator(".figure")).to_have_count(0)


def test_methods_of_allocation_are_compared_and_adopted(page, load, show, assert_accessible):
    load(*REFINERIES)
    show("allocation", "refinery")
    fuel = page.get_by_role("row", name="fuel").get_by_role("cell")
    expect(fuel).to_contain_text(["3090.0%", "33.33100%", "2575.0%", "3090.0%", "20"])
    assert_accessible(page)
    button(page, "Adopt: Physical").click()
    expect(button(page, "Adopted: Physical")).to_be_visible()
    expect_total(page, 25)
    button(page, "Back to the stored data").click()
    page.get_by_role("combobox", name="Allocation").select_option("SUBSTITUTION")
    expect_total(page, 20)

    link(page, "Scenario").click()
    button(page, "Choose allocation").click()
    choose(page, "Based on", "Shares")
    add(page, fuel="0.6", bitumen="0.4")
    expect(region(page, "Changes")).to_contain_text("“bitumen”: share 0.4")
    button(page, "Choose allocation").click()
    choose(page, "Method", "Economic")
    choose(page, "Based on", "Prices")
    add(page, fuel="1", bitumen="7")
    expect_total(page, 10)  # 100 * 3 / (3 + 7) / 3
    button(page, "Choose allocation").click()
    choose(page, "Method", "Substitution")
    page.get_by_role("searchbox", name="Displaces").fill("pit")
    button(page, "pit GLO").click()
    add(page, displaced="0.25")
    expect_total(page, 30)  # (100 - 0.25 * 40) / 3


def test_parameters_amounts_recycling_and_the_cut_off_rule(page, load, show, assert_accessible):
    load(*FILM)
    show("cutoff", "extruder")
    expect(page.get_by_role("heading", name="2 of 3 inputs")).to_be_visible()
    expect(page.get_by_role("row", name="ink")).to_contain_text("99.33%")  # 1.49 / 1.5
    expect(region(page, "Inputs that cannot be ranked")).to_contain_text("heat")
    assert_accessible(page)

    link(page, "Parameters").click()
    expect(page.get_by_role("row", name="heat")).to_contain_text("Disagrees")
    expect(page.get_by_role("row", name="odd").locator(".error")).to_contain_text("nothing")
    button(page, "Change loss").click()
    add(page, value="0.5")
    expect_total(page, 18)
    assert_accessible(page)

    link(page, "Scenario").click()
    button(page, "Change an amount").click()
    choose(page, "Exchange", "CO2")
    page.get_by_role("dialog").get_by_role("combobox", name="Unit").select_option("g")
    add(page, amount="1000")
    expect_total(page, 16)
    button(page, "Model recycling").click()
    choose(page, "Method", "Closed loop")
    choose(page, "Recovered flow", "trim")
    choose(page, "Displaces", "resin")
    add(page)
    expect_total(page, 14)
    expect(region(page, "Changes")).to_contain_text("Net virgin input: 1.3 kg")

    # ISO/TR 14049, 8.3.3
    show("scenario", "cracker")
    button(page, "Model recycling").click()
    choose(page, "Method", "Open loop")
    for share in ("0.25", "0.75"):
        button(page, "Add a further use").click()
        page.get_by_role("textbox", name="Share of the material").last.fill(share)
    add(page, recovered="0.7", again="0.5")
    expect_total(page, 6.146)
    expect(region(page, "Changes")).to_contain_text("Uses: 2.225")


@pytest.mark.parametrize("scope", ["Everywhere", "Marginal supplier: all that buy “power”"])
def test_a_swap_for_everyone_reaches_the_background(page, load, cli, db, tmp_path, show, scope):
    load(*BIKES[1:], into=f"{db}-back")
    (table := tmp_path / "bike.csv").write_text(
        "process,type,flow,amount,unit,provider\nworks,product,bike,1,item,\n"
        "works,input,steel,10,kg,\nworks,input,Strom,5,kWh,coal\n"
    )
    assert cli("import", table, "--db", db, "--background", f"{db}-back").status == 0
    show("tree", "works")
    expect_total(page, 30)
    page.locator('[aria-level="2"]').get_by_label("Swap coal").click()
    choose(page, "Applies to", scope)
    page.get_by_role("list", name="Providers of this flow").get_by_text("wind").click()
    expect_total(page, 12.5)
    link(page, "See the changes").click()
    expect(page.get_by_text("Every process takes “power” from wind")).to_be_visible()
