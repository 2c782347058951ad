"""Drafts in every state, which one person could not bring about through the services."""

from msgspec.structs import replace

from cradlegraph.api.services.curation.drafts import new_draft
from cradlegraph.api.services.curation.entries import find_record
from cradlegraph.graph_model.records.curation.drafts import (
    Approval,
    Comment,
    DraftState,
    Proposal,
    Verification,
)
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.reference.technology import Technology
from cradlegraph.graph_model.store.unversioned.drafts import put_drafts

DAY = "2026-01-01T00:00:00+00:00"


def _put(workspace, own, id, proposal, author, **standing):
    draft = replace(new_draft(own.name, proposal, own.word, author), id=id, **standing)
    put_drafts(workspace.graph, workspace.view().databases[own.name], [(draft, proposal)])
    return id


def plant_waiting_draft(workspace, own):
    base = find_record(workspace.view(), own.name, RecordKind.PROCESS, own.id("quarry"))
    made, gas, *others = base.exchanges
    record = replace(base, exchanges=(made, replace(gas, amount=own.number(11)), *others))
    item = Comment(1, DAY, "validator", f"Is {own.number(11)} right?", 1, assignee="provider")
    standing = {"state": DraftState.SUBMITTED, "comments": (item,)}
    _put(workspace, own, "waiting", Proposal(record, base), "author", **standing)


def plant_drafts(workspace, own, person):
    """The ids of some for this person to move on, by their names in rules.toml."""

    def put(name, author, **standing):
        id = f"{name}-{person}"
        return name, _put(workspace, own, id, Proposal(Technology(id)), author, **standing)

    approval = Approval("reviewer", DAY, Verification(1, 1, 1))
    return dict(
        [
            put("own", person),
            put("submitted", "author", state=DraftState.SUBMITTED),
            put("approved", person, state=DraftState.APPROVED, approval=approval),
        ]
    )
