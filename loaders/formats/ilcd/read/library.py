"""Finds the datasets of an archive or folder, and follows the references between them."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, TypeVar

from lxml import etree

from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError
from cradlegraph.loaders.xml.document import Document, Element, first_text, no_dataset, opening
from cradlegraph.loaders.xml.node import Node
from .. import texts
from ..placeholders import placeholder
from ..vocabulary import Kind, tidy_id
from .flows import (
    REFERENCE_GROUPS,
    REFERENCE_QUANTITIES,
    Quantity,
    UnitGroup,
    read_flow,
    read_quantity,
    read_unit_group,
)

_KINDS = {kind.root.lower(): kind for kind in Kind}
T = TypeVar("T")


def kind_of(file: File) -> Kind | None:
    start = opening(file.head)
    return _KINDS.get(start.root.lower()) if start else None


def parse(file: File, log: ProblemLog) -> Node:
    """Parses the whole dataset. Nothing of a broken file is used, since it holds only one."""
    root = etree.Element("dataSet")
    sections: list[Element] = []
    for section in Document(file).children():
        if not sections and (parent := section.getparent()) is not None:
            root.attrib.update(dict(parent.items()))
        sections.append(section)
    if not sections:
        raise no_dataset()
    root.extend(sections)
    node = Node(root, log)
    node.discard("version", "locations")
    return node


def _version(file: File) -> tuple[int, ...]:
    try:
        return tuple(map(int, re.findall(r"\d{1,9}", first_text(file.read(), "dataSetVersion"))))
    except UnreadableError:
        return ()


class Package:
    def __init__(self, files: Iterable[File]) -> None:
        versions: dict[tuple[Kind, str], list[File]] = defaultdict(list)
        for file in files:
            with suppress(UnreadableError):  # It is reported when its own turn comes.
                if kind := kind_of(file):
                    versions[kind, tidy_id(first_text(file.head, "UUID"))].append(file)
            file.forget_head()
        self._files = {key: same_id[0] for key, same_id in versions.items() if key[1]}
        self._successors: dict[int, File] = {}
        for key, same_id in versions.items():
            if key[1] and len(same_id) > 1:
                numbered = [(_version(file), file) for file in same_id]
                latest, self._files[key] = max(numbered, key=lambda pair: pair[0])
                for version, file in numbered:
                    if version and version < latest:
                        self._successors[id(file)] = self._files[key]
        kinds = {kind for kind, _ in versions}
        self.is_method_package = Kind.METHOD in kinds and Kind.PROCESS not in kinds

    def find(self, kind: Kind, dataset_id: str) -> File | None:
        """Returns the file with the dataset's latest version."""
        return self._files.get((kind, dataset_id))

    def successor(self, file: File) -> File | None:
        """Returns the file with a later version of the same dataset, if there is one."""
        return self._successors.get(id(file))


@dataclass
class Library:
    """Finds datasets in its package, then in the import's earlier ones, then in reference data."""

    package: Package
    earlier: dict[tuple[Kind, str], Any]
    _cache: dict[tuple[Kind, str], Any] = field(default_factory=dict)

    def remember(self, kind: Kind, dataset_id: str, record: object) -> None:
        self.earlier[kind, dataset_id] = record

    def has(self, kind: Kind, dataset_id: str) -> bool:
        return (kind, dataset_id) in self.earlier or bool(self.package.find(kind, dataset_id))

    def flow(self, flow_id: str, description: str) -> Flow:
        flow = self._find(Kind.FLOW, flow_id, lambda root: read_flow(root, self.unit)[0])
        return flow or placeholder(flow_id, description)

    def quantity(self, quantity_id: str) -> Quantity | None:
        quantity = self._find(Kind.PROPERTY, quantity_id, read_quantity)
        return quantity or REFERENCE_QUANTITIES.get(quantity_id)

    def group(self, group_id: str) -> UnitGroup | None:
        group = self._find(Kind.UNIT_GROUP, group_id, read_unit_group)
        return group or REFERENCE_GROUPS.get(group_id)

    def group_of(self, quantity_id: str) -> UnitGroup | None:
        quantity = self.quantity(quantity_id)
        return self.group(quantity.group_id) if quantity else None

    def unit(self, quantity_id: str) -> str:
        group = self.group_of(quantity_id)
        return group.unit if group else ""

    def indicator_unit(self, method_id: str) -> str:
        return self._find(Kind.METHOD, method_id, self.unit_of_method) or ""

    def unit_of_method(self, root: Node) -> str:
        """Reads a method's unit. Publishers point at, say, Mass and describe it as "kg CO2 eq"."""
        node = texts.at(root, "LCIAMethodInformation/quantitativeReference/referenceQuantity")
        quantity_id, description = texts.reference(node)
        quantity, unit = self.quantity(quantity_id), self.unit(quantity_id)
        if not (quantity and unit) or description not in ("", quantity.name):
            return description
        return unit + quantity.name[4:] if quantity.name.startswith("Mass ") else unit

    def _find(self, kind: Kind, dataset_id: str, read: Callable[[Node], T]) -> T | None:
        key = kind, dataset_id
        if key not in self._cache and (file := self.package.find(kind, dataset_id)):
            try:
                self._cache[key] = read(parse(file, ProblemLog(file.name)))
            except UnreadableError:
                self._cache[key] = None  # It is reported when its own turn comes.
            file.forget_head()
        record: T | None = self._cache.get(key) or self.earlier.get(key)
        return record
