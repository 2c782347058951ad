"""Follows references from one dataset to another."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TypeVar

from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError
from cradlegraph.loaders.formats.ilcd import texts
from cradlegraph.loaders.formats.ilcd.placeholders import placeholder
from cradlegraph.loaders.formats.ilcd.read.flows import (
    REFERENCE_GROUPS,
    REFERENCE_QUANTITIES,
    Quantity,
    UnitGroup,
    read_flow,
    read_quantity,
    read_unit_group,
)
from cradlegraph.loaders.formats.ilcd.read.package import Package, parse
from cradlegraph.loaders.formats.ilcd.vocabulary import Kind
from cradlegraph.loaders.xml.node import Node

T = TypeVar("T")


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
