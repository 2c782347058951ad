"""Compares links: before and after linking again, or before and after a draft is published."""

from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from enum import StrEnum

from msgspec.structs import replace

from cradlegraph.graph_model.calculation_inputs import to_subgraph_process
from cradlegraph.graph_model.records.curation.differences import paired_exchanges
from cradlegraph.graph_model.records.curation.history import flows_of
from cradlegraph.graph_model.records.nomenclatures import Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.projections.subgraph import Link, Subgraph, SubgraphProcess
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.reference.flow import Flow
from .report import Linking

_MAX_DESCRIBED = 10
References = Mapping[str, ProcessReference]  # by uid


class LinkChangeKind(StrEnum):
    """CHANGED has another provider, LOST no longer has one, and GAINED has one now."""

    CHANGED = "changed"
    LOST = "lost"
    GAINED = "gained"


class LinkChange(Record, frozen=True):
    """An exchange whose provider is not the one that it was."""

    kind: LinkChangeKind
    """What happened."""
    process: ProcessReference
    """The process that has the exchange."""
    exchange: int
    """The exchange's position."""
    flow: str
    """The flow's name."""
    before: ProcessReference | None
    """Its provider until now."""
    after: ProcessReference | None
    """Its provider from now on."""

    @property
    def follows_release(self) -> bool:
        """Whether the provider is still the same dataset, in another version or release."""
        before, after = self.before, self.after
        if not (before and after):
            return False
        # Within a database, namesakes are different datasets. Between releases, ids may change.
        same_name = (before.name, before.location) == (after.name, after.location)
        return before.key == after.key or (same_name and before.database != after.database)


def compare_links(
    process: SubgraphProcess,
    flows: Mapping[str, Flow],
    old_links: Iterable[Link],
    new_links: Iterable[Link],
    old_providers: References,
    new_providers: References,
) -> Iterator[LinkChange]:
    """Yields a change for each exchange of the process that is linked to another node."""
    old = {link.exchange: link.provider for link in old_links}
    new = {link.exchange: link.provider for link in new_links}
    for exchange in process.exchanges:
        if old.get(at := exchange.position) == new.get(at):
            continue
        before, after = old_providers.get(old.get(at, "")), new_providers.get(new.get(at, ""))
        if before:
            kind = LinkChangeKind.CHANGED if after else LinkChangeKind.LOST
        else:
            kind = LinkChangeKind.GAINED
        flow = flows[exchange.flow].name
        yield LinkChange(kind, ProcessReference.to(process), at, flow, before, after)


def with_process(subgraph: Subgraph, database: str, process: Process, *, retires: bool) -> Subgraph:
    """Returns the technosphere as it would be once the process is published or retired."""
    by_key = {(p.database, p.key): p for p in subgraph.processes}
    stored = by_key.pop((database, process.key), None)
    if not retires:
        outline = to_subgraph_process(process, database, stored.uid if stored else "draft")
        traded = tuple(e for e in outline.exchanges if e.role is not Role.ELEMENTARY)
        by_key[database, process.key] = replace(outline, exchanges=traded)
    # In the order of an extraction, so that a tie is broken as it will be.
    processes = sorted(by_key.values(), key=lambda p: (p.name, p.location, p.key, p.database))
    return Subgraph(processes, flows_of(process) | subgraph.flows)


def preview_changes(
    old: Subgraph, new: Subgraph, linking: Linking, key: str, edit: tuple[Process, Process] | None
) -> list[LinkChange]:
    """Compares the links in `old` with the `linking` of `new`, those of the process `key` first.

    `edit` is that process before and after the draft, whose exchanges may have changed places.
    """
    old_providers = {p.uid: ProcessReference.to(p) for p in old.processes}
    new_providers = {p.uid: ProcessReference.to(p) for p in new.processes}
    stored = {process.uid: process.links for process in old.processes}
    changes: list[LinkChange] = []
    for process, links in sorted(linking.links, key=lambda pair: pair[0].key != key):
        before = stored.get(process.uid, ())
        if edit and process.key == key:
            positions = dict(paired_exchanges(edit[0].exchanges, edit[1].exchanges))
            moved = ((link, positions[link.exchange]) for link in before)
            before = tuple(replace(link, exchange=at) for link, at in moved if at is not None)
        changes += compare_links(process, new.flows, before, links, old_providers, new_providers)
    return changes


def describe_changes(changes: Sequence[LinkChange], skipped: Container[str]) -> tuple[str, ...]:
    """Puts the first changes into sentences, but for those of the processes with these keys."""
    changes = [change for change in changes if change.process.key not in skipped]
    lines = []
    for change in changes[:_MAX_DESCRIBED]:
        now = f"gets it from {change.after.label}" if change.after else "has it cut off"
        before = f"from {change.before.label}" if change.before else "cut off"
        lines.append(f'{change.process.label} had "{change.flow}" {before}, and now {now}.')
    if len(changes) > _MAX_DESCRIBED:
        lines.append(f"{len(changes) - _MAX_DESCRIBED:,} more links changed.")
    return tuple(lines)
