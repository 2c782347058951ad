"""openLCA JSON-LD, of any schema version, to records."""

import re
from collections.abc import Callable, Iterator, Mapping

from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError
from cradlegraph.loaders.common.reading import Reading, Shared
from cradlegraph.loaders.common.text import preview
from ..entity import Entity, load
from ..vocabulary import FOLDERS
from . import shared
from .flows import Flows
from .impact import Methods
from .package import SUFFIXES, Package, kind_of, locate
from .process import read_process
from .product_system import read_product_system

_SHARED: dict[str, Callable[[Entity], Shared]] = {
    "Actor": shared.read_actor,
    "Source": shared.read_source,
    "Parameter": shared.read_parameter,
    "DQSystem": shared.read_quality_system,
}
_TYPE = re.compile(rf'"@type"\s*:\s*"({"|".join(FOLDERS)})"')
_MANIFEST = re.compile(
    r"(^|/)(openlca|olca-schema|context|categories)\.json$|(^|/)bin/\w+/[0-9a-f-]{36}/.+\.json$",
    re.IGNORECASE,
)


class _Export:
    def __init__(self, siblings: Mapping[str, File], top: str) -> None:
        self._package = Package(siblings, top)
        self._flows = Flows(self._package)
        self._methods = Methods(self._package, self._flows)

    def read(self, kind: str, entity: Entity) -> Iterator[Reading]:
        if kind == "Process":
            yield from read_process(entity, self._package, self._flows)
        elif kind == "ProductSystem":
            yield from read_product_system(entity, self._package, self._flows)
        elif kind == "ImpactMethod":
            yield from self._methods.read_method(entity)
        elif kind == "ImpactCategory":
            yield from self._methods.read_category(entity)
        elif kind == "Flow" and (flow := self._flows.read(entity)) and flow.unit:
            yield flow
        elif kind not in ("Category", "NwSet"):  # These are read with what refers to them.
            entity = Entity(entity.content, entity.log)
            entity.keep("category", "/".join(self._package.category(entity)))
            read = _SHARED.get(kind)
            yield read(entity) if read else shared.read_master_data(kind, entity)


class JsonLdReader:
    def __init__(self) -> None:
        self._siblings: Mapping[str, File] = {}
        self._exports: dict[str, _Export] = {}

    def recognises(self, file: File) -> bool:
        text = preview(file.head).strip()
        if (text.startswith("{") and _TYPE.search(text)) or _is_manifest(file):
            return True
        if file.suffix not in SUFFIXES or not locate(file.path)[1]:
            return False
        # An empty or ruined file in a type's folder is a lost dataset, and must be reported.
        return '"@id"' in text or not (text.startswith(("{", "[")) and text.endswith(("}", "]")))

    def read(self, file: File) -> Iterator[Reading]:
        if _is_manifest(file):
            return
        if file.siblings is not self._siblings:
            self._siblings, self._exports = file.siblings, {}
        top = locate(file.path)[0]
        if top not in self._exports:
            self._exports[top] = _Export(file.siblings, top)
        log = ProblemLog(file.name)
        try:
            content = load(file)
            if not (kind := kind_of(file, content)):
                raise UnreadableError(
                    "no_dataset",
                    "The file mentions openLCA datasets, but is not one itself.",
                    "Export from openLCA as JSON-LD, which gives a file for each dataset.",
                )
            records = list(self._exports[top].read(kind, Entity(content, log)))
        except UnreadableError as error:
            yield error.problem(file.name, log.dataset)
        else:
            yield from (*log.problems(), *records)


def _is_manifest(file: File) -> bool:
    return not file.is_named and _MANIFEST.search(file.path) is not None
