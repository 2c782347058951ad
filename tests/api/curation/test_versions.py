"""History by every road, restoring and purging."""

import zlib

import pytest

from cradlegraph.api.services.admin import accounts
from cradlegraph.api.services.curation.drafts import changes_of, find_draft
from cradlegraph.api.services.curation.review import publish_drafts
from cradlegraph.api.services.curation.saving import retire_record, save_entry
from cradlegraph.api.services.databases.lifecycle import delete_database
from cradlegraph.api.services.history.purge import purge_history
from cradlegraph.api.services.history.restore import restore_version
from cradlegraph.api.services.history.versions import (
    changed_records,
    database_log,
    retired_records,
    version_changes,
    versions_of,
)
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.api.services.linking.relink import relink_database
from cradlegraph.api.services.modelling.averages import save_average
from cradlegraph.api.services.modelling.product_systems import delete_system, save_system
from cradlegraph.api.services.modelling.roll_ups import save_roll_up
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.graph_model.errors import (
    ConflictError,
    ForbiddenError,
    InvalidRequestError,
    NotFoundError,
)
from cradlegraph.graph_model.records.access import ANONYMOUS, Visibility
from cradlegraph.graph_model.records.curation.drafts import Entry, RelatedEntry
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Format, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.study.average import AverageMember, AverageRecipe
from cradlegraph.graph_model.records.study.contents import (
    ReferenceFlow,
    RollUpRecipe,
    SystemDefinition,
)
from cradlegraph.graph_model.store.revisions.revision import Revision
from cradlegraph.loaders.common.reading import Dataset
from tests.api.curation.entries import MILL, PLANT, forge, opened, row
from tests.api.curation.test_review import RefusedError, staff  # noqa: F401
from tests.ecospold import emits, makes, process, score

PROCESS, FLOW, TECHNOLOGY, SOURCE, *_ = RecordKind
DIRTIER = process("plant", makes("power", 1, "kWh"), emits("CO2", 0.75))


def life(workspace, db, reference, kind=PROCESS):
    return [(v.revision, v.change) for v in versions_of(workspace.view(), db, kind, reference)]


def test_imports_and_amounts_are_kept_and_restored(workspace, db, load, cli, result):
    load(MILL, PLANT)
    load(MILL, DIRTIER, options=("--reason", "New meter"))
    set_amount(workspace, db, "plant", 1, 0.25, "Filter")
    set_amount(workspace, db, "plant", 1, 0)

    versions = cli("history", "versions", "plant", "--db", db, "--json").json["versions"]
    assert [v["reason"] for v in versions[:3]] == [
        "Set the amount of exchange 2",
        "Filter",
        "New meter",
    ]
    assert all(v["author"] == workspace.author and v["at"] for v in versions)
    assert life(workspace, db, "mill") == [(1, "added")]
    for span, amounts in {(): ("0.25", "0"), ("--from", 1, "--to", 3): ("0.5", "0.25")}.items():
        [change] = cli("history", "diff", "plant", "--db", db, "--json", *span).json["changes"]
        assert (change["before"], change["after"]) == amounts
    assert "New meter" in cli("history", "log", "--db", db).out
    assert [(r.name, r.change) for r in changed_records(workspace.view(), db, 2)] == [
        ("plant", "changed")
    ]

    assert cli("history", "restore", "plant", "--db", db, "--revision", 2).status == 0
    assert score(result("mill")) == pytest.approx(1 + 2 * 0.75)
    assert "no revision 9" in cli("history", "diff", "plant", "--db", db, "--to", 9).err
    with pytest.raises(InvalidRequestError, match="Nothing was restored"):
        restore_version(workspace, db, PROCESS, "mill")

    delete_database(workspace, db)
    assert not workspace.graph.read("MATCH (n:Cradlegraph {database: $db}) RETURN n", db=db)


def test_a_retired_process_comes_back_with_what_it_refers_to(workspace, db, load, result):
    load(MILL, PLANT)
    entry = forge(modelling={"source_ids": ["book"]}, technology_names=["Forging"])
    book = RelatedEntry(SOURCE, {"id": "book", "title": "Nails", "year": 1990})
    save_entry(workspace, db, Entry(PROCESS, entry.record, related=(book,)))
    nail = opened(workspace, db, "nail", FLOW)
    save_entry(
        workspace, db, Entry(FLOW, nail.record | {"description": "Round"}, nail.key, nail.base)
    )
    save_entry(workspace, db, Entry(TECHNOLOGY, {"name": "Hammering"}, merges=("Forging",)))
    for kind, reference in ((PROCESS, "forge"), (FLOW, "nail"), (SOURCE, "book")):
        retire_record(workspace, db, kind, reference, "Closed")
    gone = [record.name for record in retired_records(workspace.view(), db, None)]
    assert gone == ["Nails", "nail", "forge", "Forging"]

    restore_version(workspace, db, PROCESS, "forge")

    assert life(workspace, db, "forge") == [
        (8, "added"),
        (5, "retired"),
        (4, "changed"),
        (2, "added"),
    ]
    assert score(result("forge")) == pytest.approx(6)
    assert opened(workspace, db, "nail", FLOW).record["description"] == "Round"
    assert opened(workspace, db, "book", SOURCE).record["year"] == 1990
    assert [record.name for record in retired_records(workspace.view(), db, None)] == ["Forging"]


def test_a_replacing_import_retires_and_a_failed_one_leaves_no_history(
    workspace, db, load, monkeypatch
):
    def fail(revision):
        raise ConflictError("Stopped")

    load(MILL, PLANT)
    with monkeypatch.context() as patch:
        patch.setattr(Revision, "publish", fail)
        with pytest.raises(AssertionError, match="Stopped"):
            load(DIRTIER, options=["--replace"])
    assert not workspace.graph.read("MATCH (n:Version {database: $db}) RETURN n", db=db)

    load(DIRTIER, options=["--replace"])
    [last, _], total = database_log(workspace.view(), db, 10)
    assert (total, last.added, last.changed, last.retired) == (2, 0, 1, 2)
    assert [r.name for r in retired_records(workspace.view(), db, None)] == ["mill", "steel"]


def test_a_changed_flow_makes_no_version_of_its_processes(workspace, db):
    def bring(description):
        gas = Flow("gas", "gas", FlowKind.PRODUCT, "kg", "kg", description=description)
        output = Exchange(gas, Direction.OUTPUT, Role.REFERENCE, 1.0, "kg", 1.0)
        well = Process("well", "well", "well", Format.JSONLD, exchanges=(output,))
        import_readings(workspace, [Dataset("", well)], "a file", db)

    bring("Sour")
    bring("Sweet")
    assert life(workspace, db, "well") == [(1, "added")]
    [change] = version_changes(workspace.view(), db, FLOW, "gas")
    assert (change.before, change.after) == ("Sour", "Sweet")


def test_an_old_roll_up_keeps_a_private_backgrounds_numbers_private(workspace, db, load):
    load(PLANT, into=f"{db}-private")
    load(MILL, options=["--background", f"{db}-private"])
    key = save_roll_up(workspace, db, RollUpRecipe("plant")).key
    relink_database(workspace, db, [])
    delete_system(workspace, db, key)
    accounts.set_access(workspace, db, Visibility.PUBLIC)

    view = workspace.seen_by(ANONYMOUS).view()
    versions = versions_of(view, db, PROCESS, key)
    assert "background" in versions[-1].unavailable
    visible = (versions, database_log(view, db, 10), changed_records(view, db, 2))
    assert "plant" not in str((visible, retired_records(view, db, None)))
    with pytest.raises(ForbiddenError):
        version_changes(view, db, PROCESS, key, 1, 2)
    assert version_changes(workspace.view(), db, PROCESS, key, 1, 2)


def test_a_deleted_product_system_needs_its_members(workspace, db, load, result):
    load(MILL, PLANT)
    save_system(workspace, db, SystemDefinition("study", (ReferenceFlow("mill", amount=3),)))
    delete_system(workspace, db, "study")
    retire_record(workspace, db, PROCESS, "plant", "Closed")
    with pytest.raises(ConflictError, match="members are gone"):
        restore_version(workspace, db, PROCESS, "study")
    for name in ("plant", "study"):
        restore_version(workspace, db, PROCESS, name)
    assert score(result("study")) == pytest.approx(3 * 2)


def test_with_accounts_restoring_is_reviewed_and_names_are_for_members(workspace, db, staff):  # noqa: F811
    pia, mem = staff("pia mem")
    set_amount(pia.workspace, db, "plant", 1, 0.25)
    restore = (
        f'mutation {{ restoreVersion(database: "{db}", kind: PROCESS, id: "plant") {{ state }} }}'
    )
    assert pia.ask(restore) == {"state": "DRAFT"}
    with pytest.raises(RefusedError, match="FORBIDDEN"):
        mem.ask(restore)

    query = 'versions(kind: PROCESS, id: "plant", first: 1) { nodes { revision author } }'
    assert mem.read(query)["versions"]["nodes"] == [{"revision": 2, "author": "pia"}]
    stranger = workspace.seen_by(ANONYMOUS)
    assert versions_of(stranger.view(), db, PROCESS, "plant")[0].author == ""
    assert {revision.author for revision in database_log(stranger.view(), db, 10)[0]} == {""}
    with pytest.raises(ForbiddenError):
        purge_history(pia.workspace, db)
    accounts.set_access(workspace, db, Visibility.DOCUMENTATION)
    with pytest.raises(ForbiddenError):
        database_log(stranger.view(), db, 10)


def test_purging_leaves_no_trace_in_versions_or_drafts(workspace, db, load, cli):
    def everything():
        rows = workspace.graph.read("MATCH (n {database: $db}) RETURN properties(n)", db=db)
        return str(
            [
                (node, zlib.decompress(node["content"]) if "content" in node else "")
                for (node,) in rows
            ]
        )

    load(MILL, PLANT)
    set_amount(workspace, db, "plant", 1, 0.25)
    save_entry(
        workspace, db, Entry(PROCESS, forge(description={"comment": "hush"}).record, reason="psst")
    )
    entry = opened(workspace, db, "forge")
    save_entry(
        workspace, db, Entry(PROCESS, entry.record | {"description": {}}, entry.key, entry.base)
    )

    purged = cli("history", "purge", "forge", "--db", db, "--yes", "--json").json
    assert (purged["versions"], purged["drafts"]) == (1, 2)
    assert "hush" not in everything()
    assert "psst" in everything()
    with pytest.raises(NotFoundError, match="purged"):
        restore_version(workspace, db, PROCESS, "forge")
    purge_history(workspace, db, PROCESS, "forge", remarks=True)
    assert "psst" not in everything()
    assert life(workspace, db, "forge") == [(4, "changed"), (3, "added")]

    assert purge_history(workspace, db, before=1).versions == 0
    assert purge_history(workspace, db, before=2).versions == 1


def test_a_version_is_not_restored_with_a_flow_that_has_changed_sides(workspace, db, load):
    load(MILL, PLANT)
    save_entry(workspace, db, forge(row("tar", 1, direction="input")))
    retire_record(workspace, db, PROCESS, "forge", "Closed")
    tar = opened(workspace, db, "tar", FLOW)
    tar.record.update(kind="elementary", compartment=["air"])
    save_entry(workspace, db, tar)
    with pytest.raises(ConflictError, match="between nature and technosphere"):
        restore_version(workspace, db, PROCESS, "forge")


def test_a_restored_system_still_needs_its_members_when_it_is_published(workspace, db, staff):  # noqa: F811
    save_system(workspace, db, SystemDefinition("study", (ReferenceFlow("mill", amount=3),)))
    delete_system(workspace, db, "study")
    system = restore_version(workspace, db, PROCESS, "study").id
    member = retire_record(workspace, db, PROCESS, "plant", "Closed").id
    with pytest.raises(ConflictError, match="one by one"):
        publish_drafts(workspace, db, [system, member], unreviewed=True)
    publish_drafts(workspace, db, [member], unreviewed=True)
    with pytest.raises(ConflictError, match="members are gone"):
        publish_drafts(workspace, db, [system], unreviewed=True)


def test_the_draft_of_an_old_average_is_withheld_with_its_version(workspace, db, load, staff):  # noqa: F811
    [pia] = staff("pia")
    load(process("dam", makes("power", 1, "kWh"), emits("CO2", 0.125)), into=f"{db}-private")
    relink_database(workspace, db, [f"{db}-private"])
    recipe = AverageRecipe((AverageMember("plant"), AverageMember("dam")))
    proposed = save_average(workspace, db, "mean", recipe)
    publish_drafts(workspace, db, [proposed.id], unreviewed=True)
    retired = retire_record(workspace, db, PROCESS, "mean", "Not to be shared")
    publish_drafts(workspace, db, [retired.id], unreviewed=True)
    relink_database(workspace, db, [])
    for draft in (proposed, retired):
        assert changes_of(workspace.view(), find_draft(workspace.view(), db, draft.id))
        for field in ("entry { record }", "beganFrom { record }", "changes { after }"):
            with pytest.raises(RefusedError, match=r"FORBIDDEN: .* background"):
                pia.read(f'draft(id: "{draft.id}") {{ {field} }}')
