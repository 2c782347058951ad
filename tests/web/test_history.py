from playwright.sync_api import expect

from cradlegraph.api.services.modelling.set_amount import set_amount
from tests.api.curation.entries import MILL, PLANT
from tests.ecospold import makes, process, uses
from tests.web.visiting import button, region, visit


def test_a_change_is_compared_and_restored(page, assert_accessible, workspace, db, load):
    load(MILL, PLANT, into=f"{db}-earlier")
    load(MILL, PLANT)
    set_amount(workspace, db, "plant", 1, 0.75, "New meter")

    page.goto(f"/curation/releases?database={db}")
    page.get_by_label("Earlier release").select_option(f"{db}-earlier")
    expect(page.get_by_role("row", name="plant")).to_contain_text("+50")
    assert_accessible(page)

    page.get_by_role("link", name="History").click()
    page.get_by_role("link", name="1 changed").click()
    page.get_by_role("link", name="plant").click()
    expect(page.locator("ins")).to_have_text("0.75")
    assert_accessible(page)
    page.get_by_role("button", name="Restore revision 1").click()
    page.get_by_role("dialog").get_by_role("button", name="Restore").click()
    expect(page.get_by_role("heading", name="Changes in revision 3")).to_be_visible()
    expect(page.locator("ins").first).to_have_text("0.5")


def test_a_retirement_names_what_it_moves_in_another_database(page, load, db, assert_accessible):
    base = f"{db}-base"
    load(MILL, PLANT, into=base)
    load(process("forge", makes("nail", 1), uses("steel", 3)), options=["--background", base])
    visit(page, "/process", database=base, process="mill")
    button(page, "Retire").click()
    button(page, "Retire it").click()
    moves = region(page, "What the change moved")
    expect(moves).to_contain_text(f"In {db}, the results of 1 process: forge [GLO].")
    expect(moves).to_contain_text(f"had “steel” from mill [GLO] in {base}, and now has it cut off")
    assert_accessible(page)

    visit(page, "/process/versions", database=db, process="forge")
    expect(moves).to_have_count(0)
