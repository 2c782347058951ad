"""EcoSpold 2 datasets and master data to records."""

import re
from collections.abc import Iterable, Iterator

from msgspec.structs import replace

from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.master_data import MasterData
from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError
from cradlegraph.loaders.common.reading import Dataset, Reading, Shared
from cradlegraph.loaders.formats.ecospold.elements import read_person, read_source
from cradlegraph.loaders.formats.ecospold.supplement import Supplement
from cradlegraph.loaders.xml.document import (
    Document,
    Element,
    Opening,
    local_name,
    no_dataset,
    opening,
    root_extras,
    stray_element,
)
from cradlegraph.loaders.xml.node import Node, in_shown_language
from .activity import read_standard
from .exchange_cache import ExchangeCache
from .exchanges import read_properties
from .flows import ELEMENTARY, INTERMEDIATE, Flows, flow_part, read_flow

DATASETS = ("activityDataset", "childActivityDataset")
_USED_MASTER_DATA = "usedUserMasterData"
_MASTER_DATA_ROOT = re.compile(r"valid[A-Z]\w+|(exchangeA|a)ctivityIndex")


class EcoSpold2Reader:
    def __init__(self) -> None:
        self._flows = Flows()
        self._exchanges = ExchangeCache(self._flows)

    def recognises(self, file: File) -> bool:
        start = opening(file.head)
        if start is None or start.first_child == "dataset":
            return False
        if start.root.lower() == "ecospold":
            return start.first_child in (*DATASETS, _USED_MASTER_DATA) or _has_namespace(start)
        return _is_master_data(start)

    def read(self, file: File) -> Iterator[Reading]:
        document = Document(file)
        start = opening(file.head)
        if start and _is_master_data(start):
            yield from self._master_data(file, document.children())
            return
        count = 0
        # Held back so that the master data after a dataset, which says more, arrives before it.
        pending: list[Reading] = []
        try:
            for element in document.children():
                name = local_name(element)
                if name in DATASETS:
                    yield from pending
                    count += 1
                    pending = self._dataset(file, element, count)
                elif name == _USED_MASTER_DATA:
                    yield from self._master_data(file, element)
                else:
                    yield stray_element(file, element)
        except UnreadableError:
            yield from pending
            raise
        yield from pending
        if not count:
            raise no_dataset()

    def _dataset(self, file: File, element: Element, count: int) -> list[Reading]:
        log = ProblemLog(file.name, f"dataset {count} of the file")
        dataset = Node(element, log)
        try:
            supplement = Supplement(dataset)
            process, shared = read_standard(dataset, self._exchanges, root_extras(element))
            process, shared = supplement.apply_to_process(process, shared)
        except UnreadableError as error:
            return [error.problem(file.name, log.dataset)]
        return [*log.problems(), *shared, Dataset(file.name, process)]

    def _master_data(self, file: File, entries: Iterable[Element]) -> Iterator[Reading]:
        log = ProblemLog(file.name)
        for element in entries:
            node = Node(element, log)
            supplement = Supplement(node)
            yield supplement.apply(read_entry(local_name(element), node, self._flows))
        yield from log.problems()


def _has_namespace(start: Opening) -> bool:
    return any(namespace.lower().endswith("/ecospold02") for namespace in start.namespaces)


def _is_master_data(start: Opening) -> bool:
    if start.root.lower() == "ecospold" or {start.root, start.first_child} & set(DATASETS):
        return False
    return _has_namespace(start) or _MASTER_DATA_ROOT.fullmatch(start.root) is not None


def read_entry(kind: str, node: Node, flows: Flows) -> Shared:
    """Reads an entry of a MasterData file or of a dataset's usedUserMasterData."""
    id = node.get("id")
    if id and kind in (ELEMENTARY, INTERMEDIATE):
        flow = _flow(kind, node, id)
        flows.descriptions.differences(flow)
        return flow
    if id and kind == "source":
        return replace(read_source(node, id), comment=node.text("comment"), extras=node.rest())
    if id and kind == "person":
        person = read_person(node, id)
        return replace(person, organisation=node.text("companyName"), extras=node.rest())
    names = [name.peek_content() for name in in_shown_language(node.children("name"))]
    extras = node.rest()
    return MasterData(
        kind=kind,
        id=id or derived_id(kind, *(f"{extra.path}={extra.value}" for extra in extras)),
        name=names[0] if names else node.peek("name"),
        extras=extras,
    )


def _flow(kind: str, node: Node, id: str) -> Flow:
    flow = read_flow(flow_part(node, kind), kind, id)
    return replace(
        flow,
        description=node.text("comment"),
        properties=read_properties(node),
        tags=node.texts("tag"),
        extras=flow.extras + node.rest(),
    )
