"""The checks of a database and of a process."""

import re

from playwright.sync_api import expect

from tests.api.curation.test_validation import GRID
from tests.web.visiting import button, link, region, visit


def test_from_the_databases_findings_to_the_field(page, load, db, assert_accessible):
    load(GRID)
    visit(page, "/curation/checks", database=db)
    findings = region(page, "Findings")
    expect(findings.get_by_role("listitem")).to_contain_text(["3.6 times too large"])
    page.get_by_label("Profile").select_option("US_LCI")
    region(page, "Rules").get_by_role("button", name="Mandatory").click()
    expect(findings).not_to_contain_text("3.6 times")
    assert_accessible(page)
    with page.expect_download() as coming:
        button(page, "Download CSV").click()
    assert "description.stages" in coming.value.path().read_text("utf-8")

    link(page, "=grid").first.click()
    expect(region(page, "Energy balance")).to_contain_text("3.96 MJ")
    expect(page.get_by_label("Profile")).to_have_value("US_LCI")
    field = link(page, "Exchange 1 (power, mix), unit")
    expect(field).to_have_attribute("href", re.compile(r"^/edit\?.*field=exchanges%5B0%5D\.unit"))
    assert_accessible(page)
