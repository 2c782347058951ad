"""ILCD datasets to records."""

from collections.abc import Iterator, Mapping
from typing import Any

from cradlegraph.graph_model.records.problem import Problem, Severity
from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError
from cradlegraph.loaders.common.reading import Reading
from cradlegraph.loaders.xml.document import opening
from cradlegraph.loaders.xml.node import Node
from ..vocabulary import Kind
from .documentation import read_contact, read_source
from .flows import read_flow, read_quantity, read_unit_group
from .impact import read_category
from .library import Library, Package, kind_of, parse
from .process import read_process

# The lists that travel with ILCD only repeat what its datasets say.
_LISTS = {"CategorySystem", "ILCDLocations", "ILCDLCIAMethodologies"}


class IlcdReader:
    def __init__(self) -> None:
        self._earlier: dict[tuple[Kind, str], Any] = {}
        # Each holds on to its files, so that no other archive can come to have their id.
        self._libraries: dict[int, tuple[Mapping[str, File], Library]] = {}
        self._lone: list[File] = []

    def recognises(self, file: File) -> bool:
        start = opening(file.head)
        return start is not None and (start.root in _LISTS or kind_of(file) is not None)

    def read(self, file: File) -> Iterator[Reading]:
        if file.is_named and not file.is_packed:
            self._lone.append(file)
            return
        if id(file.siblings) not in self._libraries:
            library = Library(Package(file.siblings.values()), self._earlier)
            self._libraries[id(file.siblings)] = file.siblings, library
        yield from _read(file, self._libraries[id(file.siblings)][1])

    def finish(self) -> Iterator[Reading]:
        """Reads the files that were named one by one, which refer to each other in any order."""
        library = Library(Package(self._lone), self._earlier)
        for file in self._lone:
            yield from _read(file, library)
            file.forget_head()


def _read(file: File, library: Library) -> list[Reading]:
    log = ProblemLog(file.name)
    try:
        if (kind := kind_of(file)) is None:
            return []
        if successor := library.package.successor(file):
            cause = f"A later version of the {kind.noun} is in {successor.name}, and is used."
            remedy = "To use this version, import it without the later one."
            return [Problem(Severity.WARNING, "superseded_dataset", file.name, "", cause, remedy)]
        records = _records(kind, parse(file, log), library)
    except UnreadableError as error:
        return [error.problem(file.name, log.dataset)]
    return [*log.problems(), *records]


def _records(kind: Kind, root: Node, library: Library) -> list[Reading]:
    match kind:
        case Kind.PROCESS:
            return read_process(root, library)
        case Kind.METHOD:
            return read_category(root, library)
        case Kind.FLOW:
            flow, is_for_factors = read_flow(root, library.unit)
            library.remember(kind, flow.id, flow)
            # A method's flows only describe its factors, and are none of the database's.
            return [] if is_for_factors or library.package.is_method_package else [flow]
        case Kind.SOURCE | Kind.CONTACT:
            record = read_source(root) if kind is Kind.SOURCE else read_contact(root)
            library.remember(kind, record.id, record)
            return [record]
        case Kind.PROPERTY | Kind.UNIT_GROUP:
            measure = read_quantity(root) if kind is Kind.PROPERTY else read_unit_group(root)
            library.remember(kind, measure.id, measure)
            return []
