"""The editor, in a browser, for someone who works alone."""

import re

import pytest
from playwright.sync_api import expect

from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.curation.entries import entry_for, find_record
from cradlegraph.api.services.curation.review import withdraw_draft
from cradlegraph.api.services.curation.saving import save_entry
from cradlegraph.api.services.databases.lifecycle import create_database, delete_database
from cradlegraph.graph_model.records.curation.drafts import Entry
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from tests.web.entering import (
    add_exchange,
    add_parameter,
    exchange,
    field,
    fill_in,
    fill_row,
    make_related,
    open_editor,
    save,
    set_product,
    step,
)
from tests.web.visiting import button, heading, link, region, visit

PROCESS = RecordKind.PROCESS


@pytest.fixture(scope="module")
def database(site, graph):
    workspace = Workspace(graph)
    yield create_database(workspace, "entered", ()).name
    delete_database(workspace, "entered")


def test_the_diesel_generator_is_entered_with_formulas(
    page, database, workspace, assert_accessible
):
    """US LCI requirements, 4.4: 19,300 Btu/lb, 33% efficiency and 165 lb of CO2 per MMBtu."""
    open_editor(page, database)
    fill_in(page, {"name": "Diesel generator", "location": "US"})
    make_related(page, "technology_names", "Diesel engine", {"group": "Combustion"})
    step(page, "flows")
    set_product(page, "Electricity", "1", "MJ")
    add_parameter(page, "efficiency", "0,33")
    add_parameter(page, "fuel", "1 / efficiency / 1055.056")
    add_exchange(page, "input", "Diesel fuel", "fuel * 1e6 / 19300", "lb")
    row = add_exchange(page, "emission", "Carbon dioxide", "165 * fuel", "lb", compartment="air")

    save(page)
    efficiency = field(page, "parameters[0]")
    expect(efficiency).to_contain_text("Write 1.5 or 1500")
    expect(efficiency.get_by_label("Value")).to_be_focused()
    fill_row(efficiency, value="0.33")
    expect(row.get_by_label("Value")).to_have_text("= 0.4739 lb = 0.215 kg")
    expect(region(page, "Mass balance")).to_contain_text("Out 0.215 kg")
    assert_accessible(page)
    save(page)

    page.wait_for_url("**/process?*")
    process = find_record(workspace.view(), database, PROCESS, "Diesel generator")
    grams = {e.flow.name: e.amount * e.conversion * 1000 for e in process.exchanges[1:]}
    assert grams == pytest.approx({"Diesel fuel": 67.6, "Carbon dioxide": 215}, rel=0.01)
    engine = find_record(workspace.view(), database, RecordKind.TECHNOLOGY, "Diesel engine")
    assert engine.group == "Combustion"


def test_another_editors_change_is_merged_and_a_file_comes_back(page, database, workspace):
    rows = [
        {"flow": "lime", "amount": 1, "unit": "kg"},
        {"flow": "stone", "amount": 2, "unit": "kg", "direction": "input"},
        {"flow": "coal", "amount": 3, "unit": "kg", "direction": "input"},
    ]
    key = save_entry(workspace, database, Entry(PROCESS, {"name": "Kiln", "exchanges": rows})).key
    open_editor(page, database, key=key, field="exchanges[1].amount")
    expect(exchange(page, "stone").get_by_label("Amount")).to_be_focused()
    theirs = entry_for(workspace.view(), database, PROCESS, key)
    theirs.record["location"] = "CH"
    theirs.record["exchanges"][1] |= {"amount": 1800, "unit": "g"}
    save_entry(workspace, database, theirs)

    fill_row(exchange(page, "stone"), amount="1.7")
    button(page, "Remove coal").click()
    step(page, "technology")
    chart = b'<svg xmlns="http://www.w3.org/2000/svg"><script>console.error("run")</script></svg>'
    file = {"name": "chart.svg", "mimeType": "image/svg+xml", "buffer": chart}
    page.get_by_label("Flow charts and pictures").set_input_files(file)
    link(page, "The published version").click()
    button(page.get_by_role("dialog", name="Leave without saving?"), "Cancel").click()
    save(page)

    dialog = page.get_by_role("dialog", name="It has changed in the meantime")
    expect(dialog).to_contain_text("Take theirs: 1800 g of stone")
    expect(dialog.get_by_role("region")).to_contain_text("CH")
    dialog.get_by_label("Keep mine: 1.7 kg of stone").check()
    button(dialog, "Merge and go on").click()
    save(page)
    page.wait_for_url("**/process?*")
    kiln = find_record(workspace.view(), database, PROCESS, key)
    assert kiln.location == "CH"
    assert [(e.amount, e.unit, e.conversion) for e in kiln.exchanges] == [
        (1, "kg", 1),
        (1.7, "kg", 1),
    ]

    visit(page, "/process/documentation", database=database, process=key)
    expect(heading(page)).to_have_text("Kiln")
    with page.expect_download() as coming:
        button(page, "chart.svg").click()
    assert coming.value.path().read_bytes() == chart


def test_a_withdrawn_draft_is_saved_again_on_a_phone(page, database, workspace):
    stone = {"flow": "stone", "amount": 2, "unit": "kg", "direction": "input"}
    save_entry(workspace, database, Entry(PROCESS, {"name": "Crusher", "exchanges": [stone]}))
    entry = entry_for(workspace.view(), database, PROCESS, "Crusher")
    entry.record["exchanges"][0] |= {"flow": "stone", "amount": 0.00012345678901, "unit": "MJ"}
    entry.record["description"] = {"comment": "It breaks the stone that the quarry sends. " * 3}
    entry.record["exchanges"].append({"flow": "gravel", "amount": 1, "unit": "kg"})
    draft = save_entry(workspace, database, entry)
    page.set_viewport_size({"width": 390, "height": 800})
    visit(page, "/draft", database=database, id=draft.id)
    assert (
        region(page, "Changes").locator(".scroll").evaluate("e => e.scrollWidth <= e.clientWidth")
    )

    open_editor(page, database, draft=draft.id, step="administration")
    expect(page.get_by_role("button", name="Administration")).to_be_in_viewport()
    withdraw_draft(workspace, database, draft.id)
    save(page)
    button(page, "Go on").click()
    save(page)
    expect(page).not_to_have_url(re.compile(draft.id))
    step(page, "flows")
    fill_row(exchange(page, "stone"), unit="kg")
    save(page)
    page.wait_for_url("**/process?*")
    assert find_record(workspace.view(), database, PROCESS, "Crusher").description.comment

    open_editor(page, database)
    fill_in(page, {"name": "Quarry"})
    step(page, "flows")
    set_product(page, "stone", "1", "kg")
    save(page)
    expect(page.get_by_text("It changed the providers of other processes")).to_be_visible()
