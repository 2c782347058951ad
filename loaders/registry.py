"""Any file, folder or archive to records. A file's content decides which reader gets it."""

from collections.abc import Callable, Generator, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from typing import Protocol

from cradlegraph.graph_model.progress import SILENT, Progress
from cradlegraph.graph_model.records.nomenclatures import ExportFormat
from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.loaders.archives.file import File, damaged
from cradlegraph.loaders.archives.walk import walk
from cradlegraph.loaders.common.problem_log import UNKNOWN_UNIT, UnreadableError, with_examples
from cradlegraph.loaders.common.reading import Reading, unless_too_long
from cradlegraph.loaders.exporting.collection import Collection, Losses
from cradlegraph.loaders.formats.ecospold1.read.reader import EcoSpold1Reader
from cradlegraph.loaders.formats.ecospold2.read.reader import EcoSpold2Reader
from cradlegraph.loaders.formats.ilcd.read.reader import IlcdReader
from cradlegraph.loaders.formats.jsonld.read.reader import JsonLdReader
from cradlegraph.loaders.formats.method_table.reader import MethodCsvReader
from cradlegraph.loaders.formats.simapro.reader import SimaProReader
from cradlegraph.loaders.formats.spreadsheet.reader import SpreadsheetReader
from cradlegraph.loaders.xml.document import opening


class Reader(Protocol):
    """One format. An instance lasts for one import, and may remember what it has read."""

    def recognises(self, file: File) -> bool:
        """Decides from `file.head`, and from `file.siblings` where a format spans files."""

    def read(self, file: File) -> Iterator[Reading]:
        """Raises UnreadableError to give up on the rest of the file."""


# The first to recognise a file reads it.
READERS: tuple[Callable[[], Reader], ...] = (
    EcoSpold2Reader,
    EcoSpold1Reader,
    IlcdReader,
    JsonLdReader,
    SimaProReader,
    SpreadsheetReader,
    MethodCsvReader,
)


def read(paths: Sequence[Path], progress: Progress = SILENT) -> Generator[Reading]:
    """Raises NotFoundError for a missing path and LimitError. Any other fault is a Problem."""
    unknown_units: set[str] = set()
    for reading in _readings(paths, progress):
        if isinstance(reading, Problem) and reading.code == UNKNOWN_UNIT:
            if reading.cause in unknown_units:
                continue
            unknown_units.add(reading.cause)
        yield reading


def _readings(paths: Sequence[Path], progress: Progress) -> Iterator[Reading]:
    readers = [make() for make in READERS]
    passed_over: list[str] = []
    for file in walk(paths, progress):
        if isinstance(file, Problem):
            yield file
            continue
        try:
            if reader := next((reader for reader in readers if reader.recognises(file)), None):
                yield from (unless_too_long(reading, file.name) for reading in reader.read(file))
            else:
                check_harmless(file)
                if may_be_data(file):
                    passed_over.append(file.name)
        except UnreadableError as error:
            yield error.problem(file.name)
    for reader in readers:
        if isinstance(reader, IlcdReader):
            yield from (unless_too_long(reading, "") for reading in reader.finish())
    if passed_over:
        cause = f"Files in no known format, which were passed over: {with_examples(passed_over)}."
        yield Problem(Severity.WARNING, "unrecognised_files", passed_over[0], "", cause, REMEDY)


Writer = Callable[[Collection, Path, Losses], None]

_MODULES = {
    ExportFormat.ECOSPOLD1: "cradlegraph.loaders.formats.ecospold1.write.writer",
    ExportFormat.ECOSPOLD2: "cradlegraph.loaders.formats.ecospold2.write.writer",
    ExportFormat.ILCD: "cradlegraph.loaders.formats.ilcd.write.writer",
    ExportFormat.JSONLD: "cradlegraph.loaders.formats.jsonld.write.writer",
    ExportFormat.XLSX: "cradlegraph.loaders.formats.spreadsheet.writer",
}


def writer_of(target: ExportFormat) -> Writer:
    write: Writer = import_module(_MODULES[target]).write
    return write


REMEDY = (
    "Give datasets as EcoSpold 1 or 2, ILCD, openLCA JSON-LD, SimaPro CSV or a spreadsheet like "
    "the one that `cradlegraph template` writes. A method may also be a table with the columns "
    "method, category, unit, factor, and flow_id or name."
)

_DATASET_SUFFIXES = (".spold", ".xml")
_ARCHIVE_SUFFIXES = (".zip", ".7z", ".tar", ".gz", ".tgz", ".bz2", ".xz")
_DATA_SUFFIXES = (".xml", ".csv", ".tsv", ".json", ".jsonld", ".xlsx", ".xls", ".ods")
_DATASET_ELEMENTS = {"activityDataset", "childActivityDataset", "metaInformation"}
# The lists that travel with EcoSpold 1 only repeat what its datasets say.
_LISTS = {"categories", "units", "regionalcodes", "companycodes", "companies"}


def check_harmless(file: File) -> None:
    """Raises UnreadableError if the file was evidently meant to be imported."""
    start = opening(file.head)
    if start and (
        {start.root, start.first_child} & _DATASET_ELEMENTS
        or (
            start.first_child == "dataset" and b"referenceFunction" in file.head.replace(b"\0", b"")
        )
        or file.suffix == ".spold"
    ):
        raise UnreadableError(
            "wrong_root",
            f"The root element is <{start.root}>, where an EcoSpold file has <ecoSpold>.",
            "Correct the root element, or export the dataset again.",
        )
    if file.suffix in _ARCHIVE_SUFFIXES:
        raise damaged("it does not begin as an archive does")
    if not file.head.strip() and (file.is_named or file.suffix in _DATASET_SUFFIXES):
        raise UnreadableError("empty_file", "The file is empty.", "Export or download it again.")
    if not start and file.suffix in _DATASET_SUFFIXES:
        raise UnreadableError(
            "malformed_xml", "The file does not begin as XML does.", "Export or download it again."
        )
    if file.is_named and not _is_list(file):
        raise UnreadableError("unknown_format", "The file is in no known format.", REMEDY)


def may_be_data(file: File) -> bool:
    return file.suffix in _DATA_SUFFIXES and not _is_list(file)


def _is_list(file: File) -> bool:
    start = opening(file.head)
    return start is not None and start.root.lower() in _LISTS
