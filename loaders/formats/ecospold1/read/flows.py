"""Flows, which EcoSpold 1 identifies by their names."""

import re
import unicodedata
from collections.abc import Hashable
from typing import NamedTuple

from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Role
from cradlegraph.graph_model.records.record import Extra, LocalText, derived_id
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow, cas_number
from cradlegraph.graph_model.records.reference.sectors import classification
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.shared_records import FlowDescriptions
from cradlegraph.loaders.xml.node import Node

FLOW_ATTRIBUTES = (
    *("name", "localName", "unit", "CASNumber", "formula"),
    *("category", "subCategory", "localCategory", "localSubCategory"),
)
# Not NAICS 56, "... Support and Waste Management ...", which also holds transport and products.
_WASTE_CATEGORY = re.compile(r"(\d+: *)?waste (management|treatment)", re.IGNORECASE)


class Dialect(NamedTuple):
    """What must be known of a dataset to read its exchanges."""

    local_language: str
    has_whole_paths: bool
    """False for openLCA, which keeps only the last two levels of a compartment."""
    is_cumulative: bool

    @classmethod
    def of(cls, dataset: Node) -> "Dialect":
        details = process_information(dataset).child("dataSetInformation")
        return cls(
            local_language=details.peek("localLanguageCode") or "de",
            has_whole_paths="openlca" not in dataset.peek("generator").lower(),
            is_cumulative=values.integer(details.peek("type")) == 2,
        )


def process_information(dataset: Node) -> Node:
    return dataset.child("metaInformation").child("processInformation")


class Flows:
    """The flows of one import, each read once."""

    def __init__(self) -> None:
        self._cache: dict[Hashable, tuple[Flow, tuple[Extra, ...]]] = {}
        self._descriptions = FlowDescriptions()

    def read(
        self, node: Node, role: Role, direction: Direction, dialect: Dialect, fallback_name: str
    ) -> tuple[Flow, tuple[Extra, ...]]:
        """Returns an exchange's flow, and what the exchange says of it that others contradict."""
        key = (node.fingerprint(FLOW_ATTRIBUTES, ()), role, direction, dialect, fallback_name)
        if key in self._cache:
            node.skip(FLOW_ATTRIBUTES, ())
        else:
            part = node.split(FLOW_ATTRIBUTES, ())
            flow = read_flow(part, role, direction, dialect, fallback_name)
            self._cache[key] = flow, self._descriptions.differences(flow)
        return self._cache[key]


def read_flow(
    node: Node, role: Role, direction: Direction | None, dialect: Dialect, fallback_name: str = ""
) -> Flow:
    name, unit = node.get("name") or fallback_name, node.get("unit")
    reference_unit = parse_unit(unit).reference
    levels = category_levels(node)
    path = tuple(filter(None, levels))
    is_elementary = role is Role.ELEMENTARY
    if is_elementary:
        direction = stated_direction(path, complete=dialect.has_whole_paths) or direction
        kind = FlowKind.ELEMENTARY
        id = derived_id(*map(normalize_name, (name, *levels)), reference_unit, direction or "")
    else:
        is_waste = role is Role.WASTE or _WASTE_CATEGORY.match(levels[0])
        kind = FlowKind.WASTE if is_waste else FlowKind.PRODUCT
        id = derived_id(normalize_name(name).casefold(), reference_unit)
    formula = node.get("formula")
    return Flow(
        id=id,
        has_derived_id=True,
        name=name,
        kind=kind,
        reference_unit=reference_unit,
        unit=unit,
        compartment=path if is_elementary else (),
        direction=direction if is_elementary else None,
        cas=cas_number(node.get("CASNumber")),
        formula="" if formula in ("NaN", "0") else formula,
        local_names=local_names(node, name, dialect),
        classifications=(classification(path),) if path and not is_elementary else (),
        extras=node.rest(),
    )


def normalize_name(name: str) -> str:
    """Unifies spellings that look alike on a screen, so that they do not make two flows."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def category_levels(node: Node) -> tuple[str, str]:
    category, subcategory = node.get("category"), node.get("subCategory")
    for attribute, shown in (("localCategory", category), ("localSubCategory", subcategory)):
        if node.peek(attribute) == shown:
            node.discard(attribute)
    return category, subcategory


def local_names(node: Node, name: str, dialect: Dialect) -> tuple[LocalText, ...]:
    local = node.get("localName")
    return (LocalText(dialect.local_language, local),) if local and local != name else ()
