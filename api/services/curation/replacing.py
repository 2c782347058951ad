"""Retires a process in favour of another, which takes over its customers and its pins."""

from msgspec.structs import replace

from cradlegraph.compute.linking.succession import handed_on_pins
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.curation.drafts import Proposal
from cradlegraph.graph_model.records.curation.kinds import label_of
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.study.overrides import Pin
from cradlegraph.graph_model.store.overrides import overrides, set_overrides
from cradlegraph.graph_model.store.read import extraction
from cradlegraph.graph_model.store.read.records import whole_processes
from cradlegraph.graph_model.store.revisions.revision import Revision
from cradlegraph.graph_model.store.write.datasets import DatasetWriter
from cradlegraph.graph_model.store.write.shared_records import SharedWriter
from ..core.lookup import choose_database, find_one
from ..core.workspace import Workspace
from ..linking.relink import RelinkReport, stage_relinking
from .preconditions import check_publishable


def replace_process(
    workspace: Workspace, database: str | None, reference: str, successor: str, reason: str = ""
) -> RelinkReport:
    name = choose_database(workspace.view(), database).name
    with workspace.writing(name, relinks=True, reason=reason.strip()) as revision:
        view = workspace.view()
        old, new = (find_one(view, name, Process, text) for text in (reference, successor))
        if old.uid == new.uid:
            raise InvalidRequestError(f"{label_of(old.record)} cannot replace itself. Name two.")
        revision.reason = revision.reason or f'Replaced "{old.record.name}" by "{new.record.name}"'
        [(_, process)] = whole_processes(view, name, [old.uid])
        check_publishable(view, name, Proposal(process, process, retires=True))
        pins = _hand_on_pins(revision, old.uid, new.uid)
        with DatasetWriter(revision, SharedWriter(revision)) as writer:
            writer.remove(process)
            writer.finish([])
        report = stage_relinking(workspace, revision, pins)
        revision.publish()
    return report


def _hand_on_pins(revision: Revision, old: str, new: str) -> dict[str, tuple[Pin, ...]]:
    """Stages the new pins of the database and of those that link into it, and returns them."""
    view, pins = revision.view(), {}
    for staged in (revision, *revision.dependants):
        name = staged.database
        if revision.database in (databases := [name, *view.backgrounds(name)]):
            stored, subgraph = overrides(view, name), extraction.technosphere(view, name)
            pins[name] = handed_on_pins(subgraph, databases, stored.pins, old, new)
            if pins[name] != stored.pins:
                set_overrides(staged, replace(stored, pins=pins[name]))
    return pins
