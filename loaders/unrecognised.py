"""Files that no reader takes: a licence is harmless, a ruined dataset is not."""

from cradlegraph.loaders.archives.file import File, damaged
from cradlegraph.loaders.common.problem_log import UnreadableError
from cradlegraph.loaders.xml.document import opening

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
