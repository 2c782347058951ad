"""A table that changes from run to run."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from msgspec.structs import replace

from cradlegraph.api.services.curation.drafts import OPEN, all_drafts, changes_of
from cradlegraph.api.services.curation.entries import entry_of
from cradlegraph.api.services.curation.review import publish_drafts, withdraw_draft
from cradlegraph.api.services.curation.saving import save_entry
from cradlegraph.api.services.feeds.run import run_feed
from cradlegraph.api.services.feeds.settings import list_feeds, set_feed
from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.store.unversioned import feeds
from tests.api.curation.entries import opened


class Supplier:
    def __init__(self, workspace, db, path):
        self.workspace, self.db, self.path = workspace, db, path

    def write(self, more="", cas="", **emissions):
        rows = (
            f"{name},product,{name} product,1,kg,,\n,emission,Methane,{amount},kg,air,{cas}\n"
            for name, amount in emissions.items()
        )
        self.path.write_text(
            f"process,type,flow,amount,unit,compartment,CAS\n{''.join(rows)}{more}"
        )

    def run(self, **delivered):
        """How many drafts were begun, updated and withdrawn."""
        if delivered:
            self.write(**delivered)
        [feed] = list_feeds(self.workspace.view(), self.db)
        self.outcome = run_feed(self.workspace, feed)
        return self.outcome.run.begun, self.outcome.run.updated, self.outcome.run.withdrawn

    @property
    def drafts(self):
        return all_drafts(self.workspace.view(), self.db, OPEN)

    def publish(self):
        publish_drafts(self.workspace, self.db, [draft.id for draft in self.drafts])


NOTHING, BEGUN, UPDATED, WITHDRAWN = (0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)


@pytest.fixture
def supplier(workspace, db, cli, tmp_path):
    plant = Supplier(workspace, db, tmp_path / "confidential.csv")
    plant.write(mill=1, kiln=2)
    assert cli("import", plant.path, "--db", db).status == 0
    assert cli("feed", "save", "plant", plant.path, "--db", db).status == 0
    return plant


def test_changes_wait_as_one_draft_each(supplier, workspace, db, cli):
    quiet = cli("feed", "run", "--db", db)
    assert (quiet.status, quiet.out, quiet.err) == (0, "", "")
    assert supplier.run(mill=3, kiln=2) == BEGUN
    assert workspace.view().databases[db].revision == 1
    assert supplier.run() == NOTHING
    assert supplier.run(mill=4, kiln=2) == UPDATED
    [draft] = supplier.drafts
    assert (draft.state, draft.feed, draft.edition) == ("submitted", "plant", 2)
    assert [(c.before, c.after) for c in changes_of(workspace.view(), draft)] == [("1", "4")]
    assert supplier.run(mill=1, kiln=2) == WITHDRAWN

    assert supplier.run(mill=5, kiln=2) == BEGUN
    withdraw_draft(workspace, db, supplier.drafts[0].id)
    assert supplier.run() == NOTHING
    assert supplier.run(mill=6, kiln=2, forge=1) == (2, 0, 0)
    supplier.publish()
    assert supplier.run() == NOTHING

    # A new feed remembers nothing, and still sees through what publishing has added.
    assert cli("feed", "delete", "plant", "--db", db).status == 0
    set_feed(workspace, db, "again", str(supplier.path))
    assert supplier.run() == NOTHING
    assert supplier.run(mill=6, kiln=2, forge=1, cas="74-82-8") == BEGUN
    assert supplier.drafts[0].kind == "flow"


def test_a_persons_work_is_not_overwritten(supplier, workspace, db):
    supplier.run(mill=3, kiln=2)
    entry = entry_of(workspace.view(), supplier.drafts[0])
    documented = replace(entry, record=entry.record | {"description": {"comment": "Metered"}})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("cradlegraph.api.services.curation.saving.is_alone", lambda view: False)
        save_entry(workspace, db, documented)

    assert supplier.run(mill=4, kiln=2) == NOTHING
    assert [problem.code for problem in supplier.outcome.news] == ["held_back"]
    assert (supplier.run(), supplier.outcome.news) == (NOTHING, [])
    supplier.publish()
    assert supplier.run() == BEGUN
    supplier.publish()
    record = opened(workspace, db, "mill").record
    assert (record["description"]["comment"], record["exchanges"][1]["amount"]) == ("Metered", 4)


def test_runs_at_once_or_cut_short_make_no_duplicates(supplier, monkeypatch):
    def fail(*arguments, **options):
        raise ConflictError("Stopped")

    supplier.write(mill=3, kiln=2)
    with monkeypatch.context() as patch:
        patch.setattr(feeds, "put_feed", fail)
        with pytest.raises(ConflictError):
            supplier.run()
    supplier.write(mill=3, kiln=4)
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda _: supplier.run(), range(2)))
    assert sorted((d.name, d.edition) for d in supplier.drafts) == [("kiln", 1), ("mill", 1)]


def test_what_is_missing_or_cannot_be_read(supplier, workspace, db, cli):
    supplier.run()
    assert supplier.run(mill=1) == NOTHING
    set_feed(workspace, db, "plant", str(supplier.path), is_complete=True)
    supplier.write(mill=3, more="kiln,product,kiln product,much,kg,,\n")
    broken = cli("feed", "run", "--db", db)
    assert (broken.status, "much" in broken.err) == (1, True)
    assert [(d.name, d.retires) for d in supplier.drafts] == [("mill", False)]
    assert "confidential" not in str(list_feeds(workspace.view(), db))
    assert supplier.run(mill=3) == BEGUN
    assert [d.name for d in supplier.drafts if d.retires] == ["kiln"]

    supplier.path.write_text("method,category,unit,factor,name,compartment\nm,c,kg,1,Methane,air\n")
    assert "Impact categories are not taken" in cli("feed", "run", "--db", db).err
    supplier.path.unlink()
    assert cli("feed", "run", "plant", "--db", db).status == 1
    [feed] = list_feeds(workspace.view(), db)
    assert "no file" in feed.last_run.failure
    assert len(supplier.drafts) == 2
    assert 'no feed "other"' in cli("feed", "run", "other", "--db", db).err


def test_a_file_in_no_known_format_retires_nothing(supplier, workspace, db, tmp_path):
    set_feed(workspace, db, "plant", str(tmp_path), is_complete=True)
    assert supplier.run() == NOTHING
    (tmp_path / "kiln.csv").write_text("a,b\n1,2\n")
    assert supplier.run(mill=1) == NOTHING
    (tmp_path / "kiln.csv").unlink()
    assert supplier.run() == BEGUN


def test_editing_a_delivered_change_keeps_its_amounts(supplier, workspace, db):
    """A table's formulas are remarks, whether or not the published version had them."""
    rows = "mill,product,mill product,1,kg,,\n,emission,Methane,5,kg,air,2 * 3\n"
    supplier.path.write_text(f"process,type,flow,amount,unit,compartment,formula\n{rows}")
    assert supplier.run() == BEGUN
    entry = entry_of(workspace.view(), supplier.drafts[0])
    entry.record["description"] = {"comment": "Checked"}
    assert save_entry(workspace, db, entry).faults == ()
    assert opened(workspace, db, "mill").record["exchanges"][1]["amount"] == 5
