"""Search, the pages round a process, and GraphiQL, on the demo."""

import re

import pytest
from playwright.sync_api import expect

from tests.web.visiting import button, heading, link, region, visit

CAN = {"database": "demo", "process": "drink in an aluminium can"}


def test_search_narrows_by_facets_and_is_restored(page):
    page.goto("/")
    expect(page.locator("a.database[aria-current=true]")).to_contain_text("Illustrative")
    page.get_by_role("searchbox").press_sequentially("markt for electr")
    page.wait_for_url(re.compile("q=markt.for.electr"))
    page.get_by_role("checkbox", name="Europe").check()
    page.get_by_role("checkbox", name="Switzerland").check()
    expect(page.get_by_role("checkbox", name="Europe")).not_to_be_checked()
    for _ in range(2):
        expect(region(page, "Results").locator(".badge")).to_have_text(["CH"])
        expect(page.get_by_role("checkbox", name="Switzerland 1")).to_be_checked()
        expect(page.get_by_role("searchbox")).to_have_value("markt for electr")
        page.reload()
    page.get_by_role("searchbox").fill('"钢/(')
    expect(region(page, "Results")).to_contain_text("No processes fit")


def test_results_are_paged(page):
    page.goto("/")
    first = region(page, "Results").get_by_role("link").first
    name = first.inner_text()
    button(page, "Next page").click()
    expect(first).not_to_have_text(name)
    button(page, "First page").click()
    expect(first).to_have_text(name)


def test_flows_technologies_sources_and_regions_have_pages(page, assert_accessible):
    visit(page, "/", database="demo", q="bayer", kind="technologies")
    link(page, "Bayer process").click()
    expect(region(page, "Life-cycle phases").locator("[aria-current=step]")).to_contain_text(
        "MatureFrom 1930"
    )
    assert_accessible(page)
    link(page, "alumina refining").click()
    link(page, "Documentation").click()
    page.locator("dd a").first.click()
    expect(region(page, "Processes that cite it")).to_contain_text("alumina refining")
    assert_accessible(page)

    visit(page, "/region", database="demo", code="RER")
    link(page, "Switzerland").click()
    expect(heading(page)).to_have_text("Switzerland")
    expect(link(page, "bottle washing")).to_be_visible()
    assert_accessible(page)

    visit(page, "/", database="demo", q="124-38-9", kind="flows")
    region(page, "Results").get_by_role("link").first.click()
    expect(heading(page)).to_contain_text("Carbon dioxide")
    expect(region(page, "About this flow")).to_contain_text("124-38-9")
    assert_accessible(page)


def test_what_does_not_exist_says_so(page, console_errors):
    visit(page, "/process", database="demo", process="drink")
    expect(heading(page)).to_have_text("Not found")
    link(page, "Go to search").click()
    expect(link(page, "drink in a PET bottle")).to_be_visible()
    assert page.goto("/nowhere").status == 404
    expect(heading(page)).to_have_text("Not found")
    assert "404" in console_errors.pop()


def test_a_server_that_does_not_answer_can_be_asked_again(page, console_errors):
    page.route("/graphql", lambda route: route.abort(), times=1)
    page.goto("/")
    expect(page.get_by_role("alert")).to_contain_text("The server does not answer")
    button(page, "Try again").click()
    expect(heading(page)).to_have_text("Databases")
    assert "ERR_FAILED" in console_errors.pop()


def test_every_example_in_graphiql_runs(page):
    page.goto("/graphql")
    answer = page.locator(".result-window")
    for tab, field in {
        "Footprint": "scores",
        "Search": "totalCount",
        "Upstream": "tree",
        "Comparison": "demands",
        "Databases": "revision",
    }.items():
        button(page, tab).click()
        expect(page.locator(".graphiql-query-editor")).to_contain_text(f"query {tab}")
        with page.expect_response(
            lambda r, tab=tab: f"query {tab}" in str(r.request.post_data)
        ) as ran:
            page.get_by_role("button", name="Execute query").click()
        assert "errors" not in ran.value.json()
        expect(answer).to_contain_text(field)
    page.get_by_role("button", name="Open settings dialog").click()
    expect(page.get_by_role("dialog")).to_be_visible()


def test_the_keyboard_is_enough(page):
    page.goto("/")
    expect(page.get_by_role("searchbox")).to_be_visible()
    keys = page.keyboard
    keys.press("Tab")
    expect(button(page, "Skip to content")).to_be_focused()
    keys.press("/")
    keys.type("chlor-alkali")
    expect(page.locator(".entries a").first).to_have_text("chlor-alkali electrolysis")
    keys.press("ArrowDown")
    keys.press("Enter")
    expect(page.get_by_role("main")).to_be_focused()
    expect(page.locator(".total")).to_be_visible()
    for target in (link(page, "Inputs and outputs"), button(page, "Details of salt")):
        expect(target).to_be_visible()
        for _ in range(40):
            keys.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                break
        keys.press("Enter")
    expect(page.get_by_role("dialog", name="salt")).to_contain_text("Lognormal")
    keys.press("Escape")
    expect(button(page, "Details of salt")).to_be_focused()


@pytest.mark.parametrize(("width", "scheme"), [(1280, "light"), (390, "dark")])
def test_pages_fit_and_are_accessible(page, assert_accessible, width, scheme):
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(color_scheme=scheme)

    def check(content):
        expect(content).to_be_visible()
        assert_accessible(page)
        assert page.evaluate("document.documentElement.scrollWidth") <= width

    visit(page, "/", database="demo", q="drink", region="CH")
    check(link(page, CAN["process"]))
    red = page.evaluate("parseInt(getComputedStyle(document.body).backgroundColor.slice(4))")
    assert (red < 128) == (scheme == "dark")
    visit(page, "/process", **CAN)
    check(region(page, "Scores"))
    for tab, content in {
        "Left out": region(page, "Cut-offs"),
        "Inputs and outputs": region(page, "Inputs"),
        "Documentation": button(page, "Location"),
    }.items():
        link(page, tab).click()
        check(content)
