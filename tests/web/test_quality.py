"""A curator averages two processes, reads the average's quality, and makes it again."""

from playwright.sync_api import expect

from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.loaders.common.reading import Dataset
from tests.compute.quality.datasets import KILN, VALIDATOR, emits, kiln, makes, process, takes


def test_an_average_from_its_members_to_its_quality(page, workspace, db, assert_accessible):
    other = process(
        "old kiln", makes("lime", 56), takes("limestone", 100), emits(68), emits(1, "dust")
    )
    readings = [Dataset("", kiln()), Dataset("", other), KILN, VALIDATOR]
    import_readings(workspace, iter(readings), "the test", db)

    page.goto(f"/curation/averages?database={db}")
    page.get_by_label("Find members").fill("kiln")
    for at in range(2):
        page.get_by_role("checkbox", name="kiln").nth(at).click()
        expect(page.get_by_role("list", name="Members").locator("li")).to_have_count(at + 1)
    expect(page.get_by_role("row", name="dust")).to_contain_text("1 of 2")
    assert_accessible(page)
    page.get_by_label("Name", exact=True).fill("mean lime")
    page.get_by_role("button", name="Save the average").click()
    expect(page.get_by_role("row", name="old kiln")).to_contain_text("50.0%")

    set_amount(workspace, db, "old kiln", 2, 12)
    page.goto(f"/process/quality?database={db}&process=mean lime&flow=carbon dioxide")
    expect(page.get_by_text("100% of this footprint has no pedigree")).to_be_visible()
    expect(page.get_by_text("It has not been reviewed")).to_be_visible()
    assert_accessible(page)
    page.get_by_role("button", name="Make it again").click()
    expect(page.locator(".total")).to_contain_text("0.5 kg")  # (44 + 12) / 2 for 56 kg

    page.goto(f"/curation/due?database={db}")
    expect(page.get_by_text("It was last reviewed on 2020-06-01")).to_be_visible()
