"""The analysis views in a browser. Their figures are checked against the API's."""

import csv
import io
import json
import math
import re
import struct
from itertools import combinations
from urllib.parse import urlencode
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.web.visiting import MILL

CAN = "drink in an aluminium can"
PET = "drink in a PET bottle"
SVG = "{http://www.w3.org/2000/svg}"


def visit(page, tab, process=CAN, **more):
    page.goto(f"/process/{tab}?" + urlencode({"database": "demo", "process": process, **more}))
    expect(page.get_by_role("figure")).to_be_visible()


def ask(page, query):
    answer = page.request.post("/graphql", data={"query": query}).json()
    assert "errors" not in answer
    return answer["data"]


def analysis(page, fields, process=CAN):
    inner = f'process(id: "{process}") {{ analysis {{ {fields} }} }}'
    return ask(page, f'{{ database(name: "demo") {{ {inner} }} }}')["database"]["process"][
        "analysis"
    ]


def download(page, kind, chart=0):
    with page.expect_download() as coming:
        page.get_by_role("figure").nth(chart).get_by_label(f"Download {kind}").click()
    assert coming.value.suggested_filename.endswith(f".{kind.lower()}")
    return coming.value.path().read_bytes()


def table(page, chart=0):
    text = download(page, "CSV", chart).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def values(rows):
    return [float(row["Value (kg CO2-eq)"]) for row in rows]


def overlaps(locator):
    boxes = locator.evaluate_all("all => all.map(e => e.getBoundingClientRect().toJSON())")
    assert len(boxes) > 1
    return [
        (a, b)
        for a, b in combinations(boxes, 2)
        if min(a["right"], b["right"]) > max(a["left"], b["left"])
        and min(a["bottom"], b["bottom"]) > max(a["top"], b["top"])
    ]


def test_the_tree_opens_by_keyboard_adds_up_and_is_restored(page, assert_accessible):
    nodes = analysis(page, "tree(depth: 2) { path depth total supplier { process { name } } }")
    tree = nodes["tree"]
    visit(page, "tree", open="")
    first_tier = page.locator('.product-row[aria-level="2"]')
    expect(first_tier).to_have_count(sum(node["depth"] == 1 for node in tree))
    recycling = first_tier.filter(has_text="treatment of used cans")
    expect(recycling.locator("rect.credit")).to_be_visible()

    page.locator('[aria-level="1"]').focus()
    for key in ("ArrowDown", "ArrowDown", "ArrowRight"):
        page.keyboard.press(key)
    expect(first_tier.first).to_have_attribute("aria-expanded", "true")
    expect(first_tier.first).to_contain_text("1 cut-off")
    page.reload()
    expect(first_tier.first).to_have_attribute("aria-expanded", "true")
    assert_accessible(page)

    rows = table(page)
    shown = [n for n in tree if n["depth"] < 2 or n["path"].startswith(tree[1]["path"])]
    products = [row for row in rows if row["Row"] == "product"]
    assert values(products) == pytest.approx([node["total"] for node in shown])
    for tier, parent in (("1", tree[0]), ("2", tree[1])):
        parts = values(row for row in rows if row["Tier"] == tier)
        assert math.fsum(parts) == pytest.approx(parent["total"])

    first_tier.first.press("ArrowLeft")
    expect(page.locator('[aria-level="3"]')).to_have_count(0)


def test_a_remainder_opens_and_a_loop_is_marked(page):
    market = ask(
        page,
        '{ database(name: "demo") { processes(nameContains: "market for electricity") '
        "{ nodes { key location } } } }",
    )["database"]["processes"]["nodes"]
    key = next(node["key"] for node in market if node["location"] == "DE")
    inputs = analysis(page, "tree(depth: 1, cutoff: 0) { repeats }", key)["tree"][1:]
    visit(page, "tree", key, open="", cutoff=0.1)
    page.locator(".remainder-row").get_by_label("Expand").click()
    expect(page.locator('.product-row[aria-level="2"]')).to_have_count(len(inputs))
    expect(page.get_by_role("treegrid").get_by_text("loop", exact=True)).to_have_count(1)


def test_the_sankey_draws_every_link_and_keeps_its_labels_apart(page, assert_accessible):
    fields = "network(size: 50, cutoff: 0.001) { nodes { total } links { source target value } }"
    network = analysis(page, fields)["network"]
    assert any(link["source"] == link["target"] for link in network["links"])
    visit(page, "sankey")
    assert_accessible(page)
    page.get_by_label("At most").select_option("50")
    page.get_by_label("Hide below").select_option("0.001")
    expect(page.locator("g.label")).to_have_count(len(network["nodes"]))
    expect(page.locator("path.link")).to_have_count(len(network["links"]))
    credited = sum(link["value"] < 0 for link in network["links"])
    expect(page.locator("path.link.credit")).to_have_count(credited)
    assert overlaps(page.locator("g.label")) == []

    rows = table(page)
    totals = values(row for row in rows if row["Row"] == "total")
    assert totals == pytest.approx([node["total"] for node in network["nodes"]])
    parts = values(row for row in rows if row["Row"] != "total")
    assert math.fsum(parts) == pytest.approx(math.fsum(totals))

    page.set_viewport_size({"width": 390, "height": 800})
    page.get_by_label("Shrink to fit").check()
    assert overlaps(page.locator("g.label")) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 390


def test_the_network_leads_upstream_and_back_down(page, assert_accessible):
    page.set_viewport_size({"width": 390, "height": 700})
    visit(page, "network", category="Water use")
    page.locator("g.suppliers a", has_text="soft drink production").locator(".box").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("soft drink production")
    expect(page.get_by_role("figure")).to_contain_text("Water use")
    consumers = analysis(
        page, "downstream(depth: 1) { dependants { totalCount } }", "soft drink production"
    )["downstream"]["dependants"]["totalCount"]
    expect(page.locator("g.consumers a")).to_have_count(consumers)
    expect(page.locator("g.centre")).to_be_in_viewport()
    assert_accessible(page)
    page.locator("g.consumers a", has_text=PET).press("Enter")
    expect(page.get_by_role("heading", level=1)).to_have_text(PET)


def test_contributions_add_up_in_every_grouping(page, assert_accessible):
    visit(page, "contributions", first=5, amount=2)
    for name in ("Process", "Flow", "Region", "Sector", "Technology", "First tier"):
        by = name.upper().replace(" ", "_")
        told = analysis(page, f"total contributions(by: {by}, first: 5) {{ items {{ value }} }}")
        page.get_by_role("button", name=name, exact=True).click()
        expect(page.get_by_role("figure", name=f"Contributions by {name}")).to_be_visible()
        shown = values(table(page))
        assert shown[:5] == pytest.approx([2 * i["value"] for i in told["contributions"]["items"]])
        assert math.fsum(shown) == pytest.approx(2 * told["total"])
        expect(page.locator(".bar-row")).to_have_count(len(shown))
    page.get_by_text("Show as a table").click()
    expect(page.get_by_role("figure").get_by_role("row")).to_have_count(len(shown) + 1)
    assert_accessible(page)


def test_the_map_and_what_is_beside_it_add_up(page, assert_accessible):
    told = analysis(page, "total contributions(by: REGION, first: 99) { items { part { key } } }")
    places = {item["part"]["key"] for item in told["contributions"]["items"]}
    visit(page, "map")
    expect(page.locator("circle.bubble")).to_have_count(len(places - {"GLO"}))
    expect(page.get_by_role("figure")).to_contain_text("Not on the map")
    assert overlaps(page.locator("text.place")) == []
    rows = table(page)
    assert [row["Code"] for row in rows if row["On the map"] == "no"] == ["GLO"]
    assert math.fsum(values(rows)) == pytest.approx(told["total"])
    assert CAN in rows[0]["About"]
    assert rows[0]["Warnings"] == ""
    assert_accessible(page)


def test_paths_to_a_chosen_process(page, assert_accessible):
    told = analysis(page, 'paths(to: "bauxite mining") { items { value } }')["paths"]["items"]
    visit(page, "paths")
    page.get_by_label("Only to").fill("bauxite")
    page.get_by_role("button", name="bauxite mining").click()
    expect(page.get_by_role("figure", name="Paths to one process")).to_be_visible()
    assert values(table(page)) == pytest.approx([path["value"] for path in told])
    assert_accessible(page)


def test_downstream_of_a_process_and_of_a_flow(page, assert_accessible):
    fields = "dependants(first: 50) { nodes { share } }"
    told = analysis(page, f"downstream {{ {fields} }}", "petroleum refining")["downstream"]
    visit(page, "downstream", "petroleum refining")
    page.get_by_role("button", name="Next page").click()
    expect(page.get_by_role("button", name="First page")).to_be_enabled()
    shares = [node["share"] for node in told["dependants"]["nodes"]]
    assert [float(row["Share"]) for row in table(page)] == pytest.approx(shares[25:])
    assert_accessible(page)

    inner = f'flow(id: "bauxite") {{ key downstream {{ {fields} }} }}'
    flow = ask(page, f'{{ database(name: "demo") {{ {inner} }} }}')["database"]["flow"]
    page.goto("/flow?" + urlencode({"database": "demo", "key": flow["key"]}))
    shares = [node["share"] for node in flow["downstream"]["dependants"]["nodes"]]
    assert [float(row["Share"]) for row in table(page)] == pytest.approx(shares[:25])


def test_a_comparison_is_built_edited_and_explained(page, load, assert_accessible):
    load(MILL)
    can, pet = (analysis(page, "total", process)["total"] for process in (CAN, PET))
    page.goto("/compare")
    page.get_by_role("combobox", name="In", exact=True).select_option("demo")
    for name in (CAN, PET):
        page.get_by_label("Add a process").fill(name)
        page.get_by_role("button", name=name).click()
    second = page.get_by_role("region", name="Demand B")
    second.get_by_label("Amount").fill("1,5")
    expect(second.get_by_role("alert")).to_contain_text("still for 1")
    second.get_by_label("Amount").fill("0.002")
    second.get_by_label("Amount").press("Enter")
    second.get_by_label("Unit").select_option("m3")
    expect(page.get_by_text("different units (l, m3)")).to_be_visible()
    page.reload()
    expect(second.get_by_label("Unit")).to_have_value("m3")

    columns = [f"A: 1 l of {CAN} (CH)", f"B: 0.002 m3 of {PET} (CH)"]
    climate = next(row for row in table(page) if row["Category"] == "Climate change")
    assert [float(climate[column]) for column in columns] == pytest.approx([can, 2 * pet])
    _, *parts = table(page, 1)
    sums = [math.fsum(float(row[column]) for row in parts) for column in columns]
    assert sums == pytest.approx([can, 2 * pet])
    page.get_by_role("button", name="Water use").click()
    expect(page.get_by_role("figure").nth(1)).to_contain_text("Water use")
    assert_accessible(page)


def test_a_damaged_demand_is_refused_and_the_others_are_kept(page):
    good = json.dumps({"database": "demo", "process": CAN})
    page.goto("/compare?" + urlencode([("d", good), ("d", good[:-9])]))
    damaged = page.get_by_role("region", name="Demand B")
    expect(damaged.get_by_role("alert")).to_contain_text("damaged")
    expect(page.get_by_role("figure")).to_have_count(0)
    damaged.get_by_role("button", name="Remove").click()
    expect(page.get_by_role("figure", name="All categories")).to_be_visible()


@pytest.mark.parametrize("tab", ["sankey", "tree"])
def test_pictures_stand_alone_on_white_even_from_the_dark_theme(page, tab):
    page.emulate_media(color_scheme="dark")
    visit(page, tab)
    source = download(page, "SVG").decode()
    assert not re.search(r"var\(|href=|<style", source)
    svg = ElementTree.fromstring(source)
    assert svg.find(f"{SVG}rect").get("fill") == "rgb(255, 255, 255)"
    texts = list(svg.iter(f"{SVG}text"))
    assert all(max(map(int, re.findall(r"\d+", text.get("fill")))) < 128 for text in texts)
    words = " ".join(text.text or "" for text in texts)
    for expected in (CAN, "Climate change", "kg CO2-eq"):
        assert expected in words

    png = download(page, "PNG")
    assert png.startswith(b"\x89PNG")
    assert struct.unpack(">I", png[16:20]) == (2 * int(svg.get("width")),)
    assert len(png) > 30_000, "a blank picture packs smaller"
