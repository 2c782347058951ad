"""Monte Carlo, sensitivity and jobs in a browser.

The assumed spread is lognormal with a relative deviation of 1, so its logarithm has variance ln 2.
"""

import json
import math
import re
from statistics import NormalDist
from urllib.parse import urlencode
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.ecospold import emits, makes, process, uses
from tests.web.test_charts import CAN, ask, download, table
from tests.web.visiting import MILL, PLANT, button, csv_rows, link, region, visit

SIGMA = math.sqrt(math.log(2))
# The chance that the ratio of two such draws, or their product, is below 2.
BELOW_TWO = NormalDist(0, SIGMA * math.sqrt(2)).cdf(math.log(2))
KILN = process("kiln", makes("brick", 1), emits("CO2", 1))
OVEN = process("oven", makes("tile", 1), emits("CO2", 2))
ASSUMED = {"category": "warming", "assume": "yes", "samples": 10_000}
ENDLESS = {"database": "demo", "process": CAN, "samples": 1_000_000}


def finished(page):
    expect(page.get_by_text("Finished:")).to_be_visible()


def warming(page, name):
    [row] = [row for row in csv_rows(page, name) if row["Category"] == "warming"]
    return row


def starting(page):
    return page.expect_response(
        lambda response: "startMonteCarlo" in (response.request.post_data or "")
    )


def job_of(started):
    return started.value.json()["data"]["startMonteCarlo"]["id"]


def ending(page, job):
    while True:
        state = ask(page, f'{{ job(id: "{job}") {{ state }} }}')["job"]["state"]
        if state != "RUNNING":
            return state
        page.wait_for_timeout(50)


def in_bars(page):
    hints = page.locator("g:has(> .bin) > title").all_text_contents()
    return sum(int(hint.split()[-2].replace(",", "")) for hint in hints)


def test_a_lognormal_has_the_figures_of_theory(page, load, db, assert_accessible):
    load(KILN)
    visit(page, "/process/uncertainty", database=db, process="kiln", category="warming", amount=3)
    expect(page.get_by_text("That does not make the result certain")).to_be_visible()
    link(page, "Assume the missing spreads").click()
    page.get_by_role("combobox", name="Samples").select_option("10000")
    page.get_by_label("Inventory ranges").check()
    expect(page.get_by_text("Finished: 10,000 samples, seed 0, assumed spreads")).to_be_visible()
    row = warming(page, "ranges")
    theory = {
        "Mean": 3 * math.sqrt(2),
        "Median": 3,
        "2.5% point": 3 * math.exp(-1.96 * SIGMA),
        "97.5% point": 3 * math.exp(1.96 * SIGMA),
    }
    assert {name: float(row[name]) for name in theory} == pytest.approx(theory, rel=0.08)
    assert float(row["Mean, standard error"]) == pytest.approx(theory["Mean"] / 100, rel=0.2)
    assert (row["Static"], row["Demand"]) == ("3", "3 kg of brick")
    [flow] = csv_rows(page, "inventory-ranges")
    assert float(flow["Median"]) == pytest.approx(3, rel=0.05)
    assert sum(int(row["Samples"]) for row in table(page)) == 10_000
    box = next(row for row in table(page, 1) if row["Category"] == "warming")
    assert float(box["Lower quartile"]) == pytest.approx(3 * math.exp(-0.6745 * SIGMA), rel=0.05)
    assert "Static 3" in ElementTree.fromstring(download(page, "SVG")).itertext()
    expect(region(page, "Why the mean is not the static result")).to_be_visible()
    assert_accessible(page)

    page.get_by_label("Preserve the mean").check()
    page.reload()
    finished(page)
    assert float(warming(page, "ranges")["Mean"]) == pytest.approx(3, rel=0.04)


@pytest.mark.parametrize("has_socket", [True, False])
def test_the_histogram_fills_until_the_run_is_cancelled(page, has_socket):
    polls = []
    page.on("request", lambda sent: "JobNow" in (sent.post_data or "") and polls.append(sent))
    frames = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda it: frames.append(it)))
    if not has_socket:
        page.route_web_socket("**/graphql", lambda socket: socket.close())
    visit(page, "/process/uncertainty", **ENDLESS)
    expect(page.locator(".bin").first).to_be_attached()
    before = in_bars(page)
    while in_bars(page) <= before:
        expect(page.get_by_role("progressbar")).to_be_visible()
    button(page, "Cancel").click()
    expect(page.get_by_text("The figures rest on the first")).to_contain_text("of 1,000,000")
    assert any("histogram" in frame for frame in frames) if has_socket else polls
    button(page, "Run again").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    expect(button(page, "Cancel")).to_be_enabled()
    button(page, "Cancel").click()
    expect(button(page, "Run again")).to_be_visible()


def test_a_run_that_is_no_longer_wanted_stops(page):
    with starting(page) as started:
        visit(page, "/process/uncertainty", **ENDLESS)
    for leave, after in (
        (lambda: page.get_by_role("textbox", name="Amount").fill("2"), lambda: None),
        (lambda: link(page, "Left out").click(), page.go_back),
    ):
        job = job_of(started)
        expect(button(page, "Cancel")).to_be_enabled()
        with starting(page) as started:
            leave()
            assert ending(page, job) == "CANCELLED"
            after()
    job = job_of(started)
    expect(button(page, "Cancel")).to_be_enabled()
    page.goto("/")
    assert ending(page, job) == "CANCELLED"


def test_failed_samples_and_refusals_are_shown(page, load, db):
    load(
        process("mine", makes("coal", 1), uses("power", 0.5, "kWh"), emits("CO2", 1)),
        process("plant", makes("power", 1, "kWh"), uses("coal", 1)),
    )
    visit(page, "/process/uncertainty", database=db, process="mine", assume="yes", samples=400)
    finished(page)
    alert = page.get_by_role("alert")
    expect(alert).to_contain_text("No statistics are given")
    failed = int(alert.inner_text().split()[0])
    assert failed / 400 == pytest.approx(1 - BELOW_TWO, abs=0.07)
    expect(alert).to_contain_text("Bound the amounts in that loop")
    expect(page.get_by_role("figure")).to_have_count(0)
    expect(page.get_by_role("region", name="Summary")).to_have_count(0)
    visit(page, "/process/uncertainty", database=db, process="mine", samples=-5)
    expect(page.get_by_role("alert")).to_contain_text("samples")
    expect(page.get_by_role("figure")).to_have_count(0)


def test_alternatives_and_scenarios_are_compared_on_shared_samples(
    page, load, db, assert_accessible
):
    load(KILN, OVEN)
    page.emulate_media(color_scheme="dark")
    demands = [json.dumps({"database": db, "process": name}) for name in ("oven", "kiln")]
    page.goto("/compare?" + urlencode({"d": demands, **ASSUMED}, doseq=True))
    button(page, "Run Monte Carlo").click()
    finished(page)
    words = region(page, "Which is lower")
    expect(words).to_contain_text(re.compile(r"B is lower than A in 7\d\.\d% of 10,000 shared"))
    assert float(warming(page, "odds")["Second is lower"]) == pytest.approx(BELOW_TWO, abs=0.02)
    assert_accessible(page)

    # Half of the same draw is always lower, although the two ranges overlap.
    choices = json.dumps({"amounts": [{"process": "oven", "flow": "CO2", "amount": 1}]})
    visit(page, "/process/uncertainty", database=db, process="oven", choices=choices, **ASSUMED)
    page.get_by_label("Compare with the stored data").check()
    expect(words).to_contain_text("A is lower than B in all 10,000 shared samples")
    assert float(warming(page, "odds")["Median difference"]) == pytest.approx(-1, rel=0.05)


def test_sensitivity_has_the_figures_from_paper(page, load, db, assert_accessible):
    # Of the 2.6 kg, power brings 1.6, each CO2 1, and methane 0.6. All have the same spread.
    load(MILL, PLANT)
    visit(page, "/process/sensitivity", database=db, process="mill", **ASSUMED)
    page.get_by_label("Change by").select_option("0.25")
    expect(page.get_by_role("figure")).to_contain_text("−15.4% / +15.4%")  # noqa: RUF001
    power = table(page)[0]
    ends = [float(power[f"25% {way} (kg CO2 eq)"]) for way in ("smaller", "larger")]
    assert (power["Name"], ends) == ("power", pytest.approx([2.2, 3]))
    shares = [float(row["Share of the variance"]) for row in csv_rows(page, "variance")]
    assert shares == pytest.approx([part**2 / 4.92 for part in (1.6, 1, 1, 0.6)])
    elasticities = [float(row["Elasticity"]) for row in csv_rows(page, "elasticities")]
    assert elasticities == pytest.approx([part / 2.6 for part in (1.6, 1, 1, 0.6)])
    assert_accessible(page)
    methane = region(page, "Improve these data first").get_by_role("row", name="methane")
    methane.get_by_role("link").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("plant")


def test_a_database_is_computed_as_a_job(page, load, db, assert_accessible):
    load(MILL, PLANT)
    visit(page, "/", database=db)
    button(page, f"Compute all of {db}").click()
    page.get_by_label("With a range for each score").check()
    assert_accessible(page)
    button(page, "Compute").click()
    expect(region(page, f"Computed {db}").locator("dd")).to_have_text(
        ["2", "2", re.compile(r"\d"), "1,000", "0"]
    )

    visit(page, "/", compute="demo", ranges="yes", samples=100_000)
    button(page, "Compute").click()
    button(page, "Cancel").click()
    expect(region(page, "The computation was cancelled")).to_be_visible()


def test_the_import_panel_cancels_its_job(page):
    # An import small enough for a test ends too soon, so a run takes its place.
    demand = f'{{ database: "demo", process: "{CAN}" }}'
    start = f"startMonteCarlo(demands: [{demand}], sampling: {{ samples: 1000000 }}) {{ id }}"
    visit(page, "/", job=ask(page, f"mutation {{ {start} }}")["startMonteCarlo"]["id"])
    button(page, "Cancel").click()
    expect(region(page, "The import was cancelled")).to_contain_text("Nothing of it was stored")
