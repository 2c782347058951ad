"""Saves what was entered or made here from an import that replaces all else."""

from cradlegraph.api.services.workspace import View
from cradlegraph.graph_model.records.curation import RecordKind, referred_to
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.store.contents import made_here
from cradlegraph.graph_model.store.curated import published
from cradlegraph.graph_model.store.dataset_writer import DatasetWriter
from cradlegraph.graph_model.store.drafts import entered_here
from cradlegraph.graph_model.store.whole_records import whole_processes
from cradlegraph.loaders.catalogue import Catalogue


def keep_own_work(view: View, database: str, writer: DatasetWriter, catalogue: Catalogue) -> None:
    def keep(process: Process) -> None:
        writer.keep(process)
        catalogue.add_references(process)
        for kind, keys in referred_to(process).items():
            wanted[kind].update(keys)

    wanted: dict[RecordKind, set[str]] = {kind: set() for kind in RecordKind}
    for kind, key in entered_here(view, database):
        wanted[kind].add(key)
    for _, process in whole_processes(view, database, made_here(view, database)):
        keep(process)
    for kind in RecordKind:  # Processes come first, and add to what is wanted of the others.
        for _, record in published(view, database, kind, wanted[kind]).values():
            if isinstance(record, Process):
                keep(record)
            else:
                catalogue.add(record)
