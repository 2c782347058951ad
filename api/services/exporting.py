"""A database, or a selection from it, as a file that another tool opens."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from api.services.databases import choose_database
from api.services.results import find_process
from api.services.workspace import View, Workspace
from graph_model.errors import InvalidRequestError
from graph_model.records.impact import ImpactMethod
from graph_model.records.nomenclatures import AllocationMethod, ExportFormat, FlowKind
from graph_model.records.parameter import Parameter
from graph_model.records.process import Process
from graph_model.records.provenance import Actor, Source
from graph_model.records.quality import QualitySystem
from graph_model.records.record import R, Record
from graph_model.records.subgraph import Subgraph
from graph_model.records.technology import Technology
from graph_model.store import extraction
from graph_model.store.whole_records import all_of, whole_processes
from loaders.exporting.collection import Collection, Loss, Losses
from loaders.exporting.normal_form import NormalForm
from loaders.exporting.writers import writer_of


@dataclass(frozen=True)
class Selection:
    """With no `processes`, the whole database. `upstream` adds all that they draw on."""

    processes: Sequence[str] = ()
    upstream: bool = False
    cumulative: bool = False
    allocation: AllocationMethod = AllocationMethod.DEFAULT


class ExportReport(Record, frozen=True):
    database: str
    revision: int
    format: ExportFormat
    file: str
    processes: int
    losses: list[Loss]


def export_database(
    workspace: Workspace,
    database: str | None,
    target: ExportFormat,
    path: Path,
    selection: Selection,
) -> ExportReport:
    """The file appears whole or not at all."""

    def exporting(view: View, draft: Path) -> ExportReport:
        state, losses = choose_database(view, database), Losses()
        with workspace.progress.stage("Exporting"):
            subgraph = extraction.technosphere(view, state.name)
            uids = _selected(view, state.name, subgraph, selection)
            collection = _collection(view, state.name, subgraph, uids, losses)
            writer_of(target)(collection, draft, losses)
        return ExportReport(state.name, state.revision, target, str(path), len(uids), losses.all())

    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".export-") as folder:
            draft = Path(folder) / path.name
            report = workspace.read(lambda view: exporting(view, draft))
            draft.replace(path)
    except OSError as error:
        raise InvalidRequestError(
            f"{path} cannot be written: {error.strerror}. Choose another place."
        ) from error
    return report


def _selected(view: View, database: str, subgraph: Subgraph, selection: Selection) -> list[str]:
    wanted = {find_process(view, database, text, None).uid for text in selection.processes}
    wanted = wanted or {p.uid for p in subgraph.processes if p.database == database}
    if selection.upstream:
        links = {process.uid: process.links for process in subgraph.processes}
        waiting = list(wanted)
        while waiting:
            providers = {link.provider for link in links[waiting.pop()]} - wanted
            wanted |= providers
            waiting += providers
    return [process.uid for process in subgraph.processes if process.uid in wanted]


def _collection(
    view: View, database: str, subgraph: Subgraph, uids: list[str], losses: Losses
) -> Collection:
    normal, included = NormalForm(subgraph, losses), set(uids)
    chosen = [process for process in subgraph.processes if process.uid in included]
    for process in chosen:
        if any(link.provider not in included for link in process.links):
            what = "Providers outside the export are only named. Add them with --upstream."
            losses.add(what, process.label, changes_results=True)
    databases = list(dict.fromkeys([database, *(process.database for process in chosen)]))

    def processes() -> Iterator[Process]:
        return (
            normal.process(uid, record) for uid, record in whole_processes(view, database, uids)
        )

    def every(kind: type[R]) -> list[R]:
        found = {n.key: n.record for name in databases[::-1] for n in all_of(view, name, kind)}
        return list(found.values())

    flows = {e.flow.id: e.flow for process in processes() for e in process.exchanges}
    if len(chosen) >= sum(process.database == database for process in subgraph.processes):
        unused = (normal.flow(f.key, f.kind is FlowKind.WASTE) for f in subgraph.flows.values())
        flows |= {flow.id: flow for flow in unused if flow.kind is FlowKind.ELEMENTARY}
    return Collection(
        database,
        processes,
        normal.providers(included),
        list(flows.values()),
        {source.id: source for source in every(Source)},
        {actor.id: actor for actor in every(Actor)},
        {technology.key: technology for technology in every(Technology)},
        every(Parameter),
        every(QualitySystem),
        every(ImpactMethod),
        extraction.impact_categories(view, database),
    )
