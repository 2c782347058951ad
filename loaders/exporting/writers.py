"""The writer of each format that carries records."""

from collections.abc import Callable
from importlib import import_module
from pathlib import Path

from graph_model.records.nomenclatures import ExportFormat
from loaders.exporting.collection import Collection, Losses

Writer = Callable[[Collection, Path, Losses], None]

_MODULES = {
    ExportFormat.ECOSPOLD1: "loaders.ecospold1.writer",
    ExportFormat.ECOSPOLD2: "loaders.ecospold2.writer",
    ExportFormat.ILCD: "loaders.ilcd.writer",
    ExportFormat.JSONLD: "loaders.jsonld.writer",
    ExportFormat.XLSX: "loaders.spreadsheet.writer",
}


def writer_of(target: ExportFormat) -> Writer:
    write: Writer = import_module(_MODULES[target]).write
    return write
