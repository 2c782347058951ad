"""The providers that publishing a draft would change. Nothing is written or locked."""

from collections.abc import Iterator, Mapping

from msgspec.structs import replace

from cradlegraph.api.services.core.workspace import View
from cradlegraph.api.services.curation.drafts import proposal_of
from cradlegraph.api.services.curation.entries import current
from cradlegraph.api.services.linking.relink import LinkChange, link_change
from cradlegraph.compute.linking.outlines import to_subgraph_process
from cradlegraph.compute.linking.report import link_database
from cradlegraph.graph_model.records.curation.differences import paired_exchanges
from cradlegraph.graph_model.records.curation.drafts import CLOSED, Draft
from cradlegraph.graph_model.records.curation.history import flows_of
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.nomenclatures import Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.projections.subgraph import Link, Subgraph, SubgraphProcess
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.store.overrides import overrides
from cradlegraph.graph_model.store.read import extraction

LINKED_KINDS = (RecordKind.PROCESS, RecordKind.FLOW)
_Providers = Mapping[int, ProcessReference]  # by the exchange's position


def link_changes_of(view: View, draft: Draft) -> list[LinkChange]:
    """In its own database as that is now. Those of its own exchanges come first."""
    if draft.state in CLOSED or draft.kind not in LINKED_KINDS:
        return []
    name, record = draft.database, proposal_of(view, draft).record
    now = extraction.technosphere(view, name)
    if isinstance(record, Process):
        then = _with_process(now, name, record, retires=draft.retires)
    elif isinstance(record, Flow) and _prevails(view, name, record):
        then = Subgraph(now.processes, now.flows | {record.key: record})
    else:
        return []
    linked = link_database(then, [name, *view.backgrounds(name)], overrides(view, name).pins).links
    old, new = ({p.uid: ProcessReference.to(p) for p in own.processes} for own in (now, then))
    stored = {process.uid: process.links for process in now.processes}
    found: list[LinkChange] = []
    for process, links in sorted(linked, key=lambda pair: pair[0].key != draft.key):
        before = stored.get(process.uid, ())
        if isinstance(record, Process) and process.key == record.key:
            before = _moved(view, name, record, before)
        sides = (
            {link.exchange: old[link.provider] for link in before},
            {link.exchange: new[link.provider] for link in links},
        )
        found += _changes(process, then.flows, *sides)
    return found


def _with_process(now: Subgraph, database: str, process: Process, *, retires: bool) -> Subgraph:
    by_key = {(own.database, own.key): own for own in now.processes}
    stored = by_key.pop((database, process.key), None)
    if not retires:
        outline = to_subgraph_process(process, database, stored.uid if stored else "draft")
        traded = tuple(e for e in outline.exchanges if e.role is not Role.ELEMENTARY)
        by_key[database, process.key] = replace(outline, exchanges=traded)
    # In the order of an extraction, so that a tie is broken as it will be.
    processes = sorted(by_key.values(), key=lambda p: (p.name, p.location, p.key, p.database))
    return Subgraph(processes, flows_of(process) | now.flows)


def _prevails(view: View, database: str, flow: Flow) -> bool:
    """Linking takes a background's account of a flow that both have."""
    return not any(
        current(view, own, RecordKind.FLOW, flow.key) for own in view.with_backgrounds(database)[1:]
    )


def _moved(
    view: View, database: str, process: Process, links: tuple[Link, ...]
) -> tuple[Link, ...]:
    """The stored links, at the positions that their exchanges have in the draft."""
    stored = current(view, database, RecordKind.PROCESS, process.key)
    exchanges = stored.exchanges if isinstance(stored, Process) else ()
    positions = dict(paired_exchanges(exchanges, process.exchanges))
    pairs = ((link, positions[link.exchange]) for link in links)
    return tuple(replace(link, exchange=at) for link, at in pairs if at is not None)


def _changes(
    process: SubgraphProcess, flows: Mapping[str, Flow], old: _Providers, new: _Providers
) -> Iterator[LinkChange]:
    for exchange in process.exchanges:
        before, after = old.get(exchange.position), new.get(exchange.position)
        if (before and (before.database, before.key)) != (after and (after.database, after.key)):
            yield link_change(process, exchange.position, flows[exchange.flow].name, before, after)
