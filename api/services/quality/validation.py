"""Checks single records against a profile, be they stored or not."""

from collections.abc import Sequence
from functools import partial

from cradlegraph.api.services.core.cache import Cached
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.compute.validation.database import CITED_KINDS, Checker, Checks, DatabaseSummary
from cradlegraph.compute.validation.peers import PeerGroup, PeerGroupKey
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, Profile, RecordKind
from cradlegraph.graph_model.store.read import extraction
from cradlegraph.graph_model.store.read.records import whole_processes
from cradlegraph.graph_model.store.read.summaries import keys_of, process_summaries

__all__ = ["Checks"]

_SUMMARIES = Cached[DatabaseSummary]("database summary", 6)
_PEER_GROUPS = Cached[PeerGroup]("peer group", 100)


def database_summary(workspace: Workspace, view: View, database: str) -> DatabaseSummary:
    databases = view.with_backgrounds(database)

    def build() -> DatabaseSummary:
        processes = {u: p for name in databases for u, p in process_summaries(view, name).items()}
        keys = {kind: keys_of(view, database, kind) for kind in CITED_KINDS}
        flows = (keys_of(view, name, RecordKind.FLOW) for name in databases)
        keys[RecordKind.FLOW] = frozenset[str]().union(*flows)
        return DatabaseSummary(database, processes, keys, extraction.parameters(view, database))

    return workspace.cache.get(_SUMMARIES, view, databases, build)


def check_record(
    workspace: Workspace,
    view: View,
    database: str,
    record: CuratedRecord,
    related: Sequence[CuratedRecord],
    profile: Profile,
) -> Checks:
    """Checks a record that need not be stored. `related` are new records that it refers to."""
    summary = database_summary(workspace, view, database)
    read_group = partial(_peer_group, workspace, view, summary)
    return Checker(summary, read_group, profile, related).check_proposed(record)


def check_stored(
    view: View, database: str, uids: Sequence[str], workspace: Workspace, profile: Profile | None
) -> dict[str, Checks]:
    """Checks published processes, by the policy's profile unless another is given."""
    summary = database_summary(workspace, view, database)
    read_group = partial(_peer_group, workspace, view, summary)
    checker = Checker(summary, read_group, profile or view.databases[database].policy.profile)
    return {uid: checker.check_published(p) for uid, p in whole_processes(view, database, uids)}


def _peer_group(
    workspace: Workspace,
    view: View,
    summary: DatabaseSummary,
    key: PeerGroupKey,
    uids: Sequence[str],
) -> PeerGroup:
    def build() -> PeerGroup:
        return PeerGroup(key, summary.peers(whole_processes(view, summary.database, uids)).values())

    databases = view.with_backgrounds(summary.database)
    return workspace.cache.get(_PEER_GROUPS, view, databases, build, key=key)
