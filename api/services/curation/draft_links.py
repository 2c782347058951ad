"""Previews the links that publishing a draft would change. Nothing is written or locked."""

from cradlegraph.api.services.core.records import current_record
from cradlegraph.api.services.core.workspace import View
from cradlegraph.api.services.curation.drafts import proposal_of
from cradlegraph.compute.linking.changes import LinkChange, preview_changes, with_process
from cradlegraph.compute.linking.report import link_database
from cradlegraph.graph_model.records.curation.drafts import CLOSED, Draft
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.subgraph import Subgraph
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.store.overrides import overrides
from cradlegraph.graph_model.store.read import extraction

LINKED_KINDS = (RecordKind.PROCESS, RecordKind.FLOW)


def link_changes_of(view: View, draft: Draft) -> list[LinkChange]:
    """Returns the changes in its own database as that is now, those of its own exchanges first."""
    if draft.state in CLOSED or draft.kind not in LINKED_KINDS:
        return []
    name, record, edit = draft.database, proposal_of(view, draft).record, None
    old = extraction.technosphere(view, name)
    if isinstance(record, Process):
        new = with_process(old, name, record, retires=draft.retires)
        if isinstance(stored := current_record(view, name, draft.kind, record.key), Process):
            edit = stored, record
    else:
        assert isinstance(record, Flow)
        backgrounds = view.with_backgrounds(name)[1:]
        if any(current_record(view, other, draft.kind, record.key) for other in backgrounds):
            return []  # Linking takes a background's version of a flow that both have.
        new = Subgraph(old.processes, old.flows | {record.key: record})
    linking = link_database(new, [name, *view.backgrounds(name)], overrides(view, name).pins)
    return preview_changes(old, new, linking, draft.key, edit)
