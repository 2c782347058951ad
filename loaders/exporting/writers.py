"""The writer of each format that carries records."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from cradlegraph.graph_model.records.nomenclatures import ExportFormat
from cradlegraph.loaders.exporting.collection import Collection, Losses

Writer = Callable[[Collection, Path, Losses], None]

_MODULES = {
    ExportFormat.ECOSPOLD1: "cradlegraph.loaders.ecospold1.writer",
    ExportFormat.ECOSPOLD2: "cradlegraph.loaders.ecospold2.writer",
    ExportFormat.ILCD: "cradlegraph.loaders.ilcd.writer",
    ExportFormat.JSONLD: "cradlegraph.loaders.jsonld.writer",
    ExportFormat.XLSX: "cradlegraph.loaders.spreadsheet.writer",
}


def writer_of(target: ExportFormat) -> Writer:
    write: Writer = import_module(_MODULES[target]).write
    return write
