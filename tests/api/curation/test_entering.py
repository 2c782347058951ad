"""Records entered and changed by someone who works alone."""

import json
import re

import pytest
from msgspec.structs import replace

from cradlegraph.api.services.curation.entries import entry_of
from cradlegraph.api.services.curation.saving import retire_record, save_entry
from cradlegraph.graph_model.errors import ConflictError, InvalidRequestError, NotFoundError
from cradlegraph.graph_model.progress import Progress
from cradlegraph.graph_model.records.curation.drafts import Entry, RelatedEntry
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from tests.api.curation.entries import GENERATOR, MILL, PLANT, emission, forge, opened, row
from tests.ecospold import amounts, makes, process, score, uses

FLOW, TECHNOLOGY, SOURCE = RecordKind.FLOW, RecordKind.TECHNOLOGY, RecordKind.SOURCE


@pytest.fixture
def save(workspace, db, load):
    load(MILL, PLANT)
    return lambda entry: save_entry(workspace, db, entry)


def test_the_diesel_generator_of_the_us_lci_requirements(cli, db, toml, result, tmp_path):
    assert cli("create", "--db", db).status == 0
    assert "already" in cli("create", "--db", db).err
    assert cli("record", "save", toml(GENERATOR), "--db", db, "--json").json["state"] == "published"
    electricity = result("Electricity, diesel generator")
    # Section 4.4 prints 67.6 g of diesel and 215 g of CO2 for 1 MJ.
    assert amounts(electricity) == {"Carbon dioxide": pytest.approx(0.215, rel=0.01)}
    assert [(c["name"], c["amount"]) for c in electricity["cut_offs"]] == [
        ("Diesel", pytest.approx(0.0676, rel=0.01))
    ]

    entry = cli("record", "show", "Electricity, diesel generator", "--db", db).json
    entry["record"]["parameters"][0]["value"] = 0.66
    (file := tmp_path / "generator.json").write_text(json.dumps(entry))
    assert cli("record", "save", file, "--db", db).status == 0
    halved = amounts(result("Electricity, diesel generator"))
    assert halved == {"Carbon dioxide": pytest.approx(0.215 / 2, rel=0.01)}
    assert "Someone else has changed" in cli("record", "save", file, "--db", db).err


def test_an_entry_links_by_name_and_takes_any_unit(save, result, cli, db, tmp_path):
    save(forge(row("power", 7.2, "MJ", direction="input"), emission("co2", 500) | {"unit": "g"}))
    # 3 * 2 from steel, 2 kWh * 0.5 and 0.5 of its own, all of one flow.
    assert amounts(result("forge")) == {"CO2": pytest.approx(7.5)}
    for format in ("ecospold2", "jsonld"):
        file, again = tmp_path / f"{format}.zip", f"{db}-{format}"
        assert cli("export", "--db", db, "--format", format, "--out", file).status == 0
        assert cli("import", file, "--db", again).status == 0
        nails = cli("result", "forge", "--db", again, "--json").json
        assert amounts(nails) == {"CO2": pytest.approx(7.5)}


def test_a_change_reaches_those_downstream_and_a_copy_is_its_own(save, workspace, db, result):
    copy = opened(workspace, db, "mill", copy=True)
    entry = opened(workspace, db, "plant")
    entry.record["exchanges"][1]["amount"] = 0.25
    save(entry)
    assert score(result("mill")) == pytest.approx(1.5)
    copy.record["exchanges"][2]["amount"] = 4
    save(copy)
    assert [score(result(name)) for name in ("mill", "mill (copy)")] == pytest.approx([1.5, 4.5])
    with pytest.raises(ConflictError, match='changed "plant"'):
        save(entry)
    with pytest.raises(InvalidRequestError, match="give the `base`"):
        save(replace(entry, base=""))
    with pytest.raises(ConflictError, match="already"):
        save(replace(entry, key="", base=""))


def test_what_cannot_be_worked_out_is_kept_and_not_published(save, workspace, db, cli, result):
    draft = save(forge(row("power", 2, "kg", direction="input")))
    assert (draft.state, [f.field for f in draft.faults]) == ("draft", ["exchanges[2].unit"])
    assert "measures something else" in cli("draft", "publish", draft.id, "--db", db).err
    assert cli("result", "forge", "--db", db).status == 1
    entry = entry_of(workspace.view(), draft)
    entry.record["exchanges"][2]["unit"] = "kWh"
    assert save(entry).state == "published"
    assert score(result("forge")) == pytest.approx(7)


def test_a_flow_is_changed_by_itself_for_all_its_processes(save, workspace, db, result):
    mill, flow = opened(workspace, db, "mill"), opened(workspace, db, "CO2", FLOW)
    save(replace(flow, record=flow.record | {"name": "methane"}))
    assert score(result("mill")) == pytest.approx(60)
    mill.record["exchanges"][2]["flow"]["cas"] = "74-82-8"
    assert [fault.rule for fault in save(mill).faults] == ["shared_flow"]
    flow = opened(workspace, db, "methane", FLOW)
    with pytest.raises(ConflictError, match="between nature and technosphere"):
        save(replace(flow, record=flow.record | {"kind": "product"}))
    with pytest.raises(InvalidRequestError, match="quantity"):
        save(replace(flow, record=flow.record | {"reference_unit": "MJ"}))


def test_technologies_are_renamed_dated_and_merged(save, workspace, db, cli):
    for name, technology in (("forge", "Hammering"), ("smithy", "forging")):
        save(forge(name=name, technology_names=[technology]))
    entry = opened(workspace, db, "forging", TECHNOLOGY)
    record = {"name": "Drop forging", "group": "Forming", "mature_date": "1900"}
    with pytest.raises(ConflictError, match="Merge the two"):
        save(replace(entry, record={"name": "hammering"}))
    save(replace(entry, record=record, merges=("Hammering",)))
    hits = cli("search", "--db", db, "--technology-group", "Forming", "--json").json
    assert {process["name"] for process in hits["processes"]} == {"forge", "smithy"}
    assert opened(workspace, db, "forge").record["technology_names"] == ["Drop forging"]
    with pytest.raises(NotFoundError):
        opened(workspace, db, "Hammering", TECHNOLOGY)


def test_retiring_is_refused_for_what_is_in_use(save, workspace, db, cli, result):
    book = RelatedEntry(SOURCE, {"id": "book", "title": "Nails"})
    save(replace(forge(modelling={"source_ids": ["book"]}), related=(book,)))
    assert cli("system", "build", "mill", "--db", db, "--name", "study").status == 0
    for kind, name, user in (("source", "book", "forge"), ("flow", "CO2", "mill")):
        refused = cli("record", "retire", name, "--kind", kind, "--db", db)
        assert (refused.status, f'used by "{user}"' in refused.err) == (1, True)
    assert 'used by "study"' in cli("record", "retire", "plant", "--db", db).err
    cli("system", "delete", "study", "--db", db)
    [sentence] = retire_record(workspace, db, RecordKind.PROCESS, "plant", "Shut down").relinked
    assert re.fullmatch(
        r'"mill" .* had "power" from "plant" .*, and now has it cut off\.', sentence
    )
    nails = result("forge")
    assert (score(nails), [cut_off["name"] for cut_off in nails["cut_offs"]]) == (3, ["power"])


def test_replacing_a_release_keeps_what_was_entered(save, workspace, db, load, result):
    book = RelatedEntry(SOURCE, {"id": "book", "title": "Nails"})
    save(replace(forge(modelling={"source_ids": ["book"]}), related=(book,)))
    save(Entry(TECHNOLOGY, {"name": "Rolling"}))
    load(MILL, options=["--replace"])
    assert score(result("forge")) == 3
    assert opened(workspace, db, "book", SOURCE).record["title"] == "Nails"
    assert opened(workspace, db, "Rolling", TECHNOLOGY).key == "rolling"


def test_a_process_of_a_system_keeps_the_exchange_that_a_scenario_names(
    save, workspace, db, cli, toml
):
    save(forge(emission("CO2", 1), emission("CO2", 2)))
    choices = toml('[[choices.amounts]]\nprocess = "forge"\nflow = "CO2"\nexchange = 2\namount = 9')
    assert cli("scenario", "save", "leaky", "--db", db, "--choices", choices).status == 0
    entry = opened(workspace, db, "forge")
    del entry.record["exchanges"][1]
    with pytest.raises(ConflictError, match='scenario "leaky"'):
        save(entry)


def test_a_source_or_a_technology_is_published_without_linking_again(
    save, workspace, db, load, cli
):
    load(
        process("shop", makes("nail", 1), uses("steel", 3)),
        options=["--background", db],
        into=f"{db}-user",
    )
    stages = []

    class Watching(Progress):
        def stage(self, name, *more):
            stages.append(name)
            return super().stage(name, *more)

    watched = workspace.reporting_to(Watching())
    save_entry(watched, db, Entry(SOURCE, {"id": "book", "title": "Nails"}))
    save_entry(watched, db, Entry(TECHNOLOGY, {"name": "Rolling"}))
    retire_record(watched, db, SOURCE, "book", "Unused")
    assert "Finding providers" not in stages
    assert score(cli("result", "shop", "--db", f"{db}-user", "--json").json) == pytest.approx(6)
    save_entry(watched, db, forge())
    assert stages.count("Finding providers") == 2
