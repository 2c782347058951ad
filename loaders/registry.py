"""Chooses the reader for each file by its content, and the writer for each export format."""

from collections.abc import Callable, Generator, Iterator, Sequence
from pathlib import Path
from pkgutil import resolve_name
from typing import Protocol

from cradlegraph.graph_model.progress import SILENT, Progress
from cradlegraph.graph_model.records.nomenclatures import ExportFormat
from cradlegraph.graph_model.records.problem import Problem, Severity
from .archives.file import File, damaged
from .archives.walk import walk
from .common.problem_log import UNKNOWN_UNIT, UnreadableError, with_examples
from .common.reading import Reading, unless_too_long
from .common.text import preview
from .exporting.collection import Collection, Losses
from .xml.document import opening

# Each is imported when it is needed, so that an export does not load the readers.
_FORMATS = "cradlegraph.loaders.formats"
# The first to recognise a file reads it.
READERS = (
    "ecospold2.read.reader:EcoSpold2Reader",
    "ecospold1.read.reader:EcoSpold1Reader",
    "ilcd.read.reader:IlcdReader",
    "jsonld.read.reader:JsonLdReader",
    "simapro.reader:SimaProReader",
    "spreadsheet.reader:SpreadsheetReader",
    "method_table.reader:MethodCsvReader",
)
WRITERS = {
    ExportFormat.ECOSPOLD1: "ecospold1.write.writer:write",
    ExportFormat.ECOSPOLD2: "ecospold2.write.writer:write",
    ExportFormat.ILCD: "ilcd.write.writer:write",
    ExportFormat.JSONLD: "jsonld.write.writer:write",
    ExportFormat.XLSX: "spreadsheet.writer:write",
}

_REMEDY = (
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

Writer = Callable[[Collection, Path, Losses], None]


class Reader(Protocol):
    """Reads one format. An instance lasts for one import, and may remember what it has read.

    One that holds files back also has `finish()`, which yields their readings after the last file.
    """

    def recognises(self, file: File) -> bool:
        """Decides from `file.head`, and from `file.siblings` where a format spans files."""

    def read(self, file: File) -> Iterator[Reading]:
        """Yields records and problems. Raises UnreadableError to give up the rest of the file."""


def read(paths: Sequence[Path], progress: Progress = SILENT) -> Generator[Reading]:
    """Reads files, folders and archives into records and problems.

    Raises NotFoundError for a missing path, and LimitError. Any other fault is a Problem.
    """
    unknown_units: set[str] = set()
    for reading in _readings(paths, progress):
        if isinstance(reading, Problem) and reading.code == UNKNOWN_UNIT:
            if reading.cause in unknown_units:
                continue
            unknown_units.add(reading.cause)
        yield reading


def _readings(paths: Sequence[Path], progress: Progress) -> Iterator[Reading]:
    readers: list[Reader] = [resolve_name(f"{_FORMATS}.{name}")() for name in READERS]
    passed_over: list[str] = []
    for file in walk(paths, progress):
        if isinstance(file, Problem):
            yield file
            continue
        try:
            if reader := next((reader for reader in readers if reader.recognises(file)), None):
                yield from (unless_too_long(reading, file.name) for reading in reader.read(file))
            else:
                _check_harmless(file)
                if file.suffix in _DATA_SUFFIXES and not _is_list(file):
                    passed_over.append(file.name)
        except UnreadableError as error:
            yield error.problem(file.name)
    for reader in readers:
        if hasattr(reader, "finish"):
            yield from (unless_too_long(reading, "") for reading in reader.finish())
    if passed_over:
        cause = f"Files in no known format, which were passed over: {with_examples(passed_over)}."
        yield Problem(Severity.WARNING, "unrecognised_files", passed_over[0], "", cause, _REMEDY)


def writer_of(target: ExportFormat) -> Writer:
    write: Writer = resolve_name(f"{_FORMATS}.{WRITERS[target]}")
    return write


def _check_harmless(file: File) -> None:
    """Raises UnreadableError for a file that no reader takes, if it was meant to be imported."""
    start = opening(file.head)
    if start and (
        {start.root, start.first_child} & _DATASET_ELEMENTS
        or (start.first_child == "dataset" and "referenceFunction" in preview(file.head))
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
        raise UnreadableError("unknown_format", "The file is in no known format.", _REMEDY)


def _is_list(file: File) -> bool:
    start = opening(file.head)
    return start is not None and start.root.lower() in _LISTS
