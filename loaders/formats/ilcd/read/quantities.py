"""Unit groups and flow properties, which between them give a flow its unit."""

from dataclasses import dataclass, field

from cradlegraph.loaders.formats.ilcd import texts
from cradlegraph.loaders.formats.ilcd.vocabulary import OPENLCA, tidy_id
from cradlegraph.loaders.xml.node import Node


@dataclass(frozen=True)
class UnitGroup:
    id: str
    name: str
    unit: str
    # By openLCA's id: each unit's name, and its size in the reference unit.
    units: dict[str, tuple[str, float]] = field(default_factory=dict)


@dataclass(frozen=True)
class Quantity:
    """A flow property dataset."""

    id: str
    name: str
    group_id: str


# Name, reference unit, the group's UUID in ILCD's reference data, and the unit's UUID in openLCA.
_GROUPS = """
mass | kg | 93a60a57-a4c8-11da-a746-0800200c9a66 | 20aadc24-a391-41cf-b340-3e4529f44bde
energy | MJ | 93a60a57-a3c8-11da-a746-0800200c9a66 | 52765a6c-3896-43c2-b2f4-c679acf13efe
volume | m3 | 93a60a57-a3c8-12da-a746-0800200c9a66 | 1c3a9695-398d-4b1f-b07e-a8715b610f70
area | m2 | 93a60a57-a3c8-18da-a746-0800200c9a66 | 3ce61faa-5716-41c1-aef6-b5920054acc9
length | m | 838aaa22-0117-11db-92e3-0800200c9a66 | 3d314eab-ef11-4ff3-a35e-9bc5cd858694
area*time | m2*a | 93a60a57-a3c8-20da-a746-0800200c9a66 | c7266b67-4ea2-457f-b391-9b94e26e195a
radioactivity | kBq | 93a60a57-a3c8-16da-a746-0800200c9a66 | e9773595-284e-46dd-9671-5fc9ff406833
mass*length | t*km | 838aaa21-0117-11db-92e3-0800200c9a66 | 0dea4ed8-bb6b-4049-b2b4-b2c413ef2180
items | Item(s) | 5beb6eed-33a9-47b8-9ede-1dfe8f679159 | 6dabe201-aaac-4509-92f0-d00c26cb72ab
"""
# The first for each unit is the one that is written.
_QUANTITIES = """
Mass | kg | 93a60a56-a3c8-11da-a746-0800200b9a66
Net calorific value | MJ | 93a60a56-a3c8-11da-a746-0800200c9a66
Gross calorific value | MJ | 93a60a56-a3c8-14da-a746-0800200c9a66
Energy | MJ | f6811440-ee37-11de-8a39-0800200c9a66
Volume | m3 | 93a60a56-a3c8-22da-a746-0800200c9a66
Normal Volume | m3 | 93a60a56-a3c8-13da-a746-0800200c9a66
Area | m2 | 93a60a56-a3c8-19da-a746-0800200c9a66
Length | m | 838aaa23-0117-11db-92e3-0800200c9a66
Area*time | m2*a | 93a60a56-a3c8-21da-a746-0800200c9a66
Radioactivity | kBq | 93a60a56-a3c8-17da-a746-0800200c9a66
Goods transport (mass*distance) | t*km | 838aaa20-0117-11db-92e3-0800200c9a66
Number of items | Item(s) | 01846770-4cfe-4a25-8ad9-919d8d378345
"""


def _rows(table: str) -> list[list[str]]:
    return [line.split(" | ") for line in table.strip().splitlines()]


REFERENCE_GROUPS = {
    group_id: UnitGroup(group_id, f"Units of {name}", unit, {unit_id: (unit, 1.0)})
    for name, unit, group_id, unit_id in _rows(_GROUPS)
}
_GROUP_IDS = {group.unit: group.id for group in REFERENCE_GROUPS.values()}
REFERENCE_QUANTITIES = {
    quantity_id: Quantity(quantity_id, name, _GROUP_IDS[unit])
    for name, unit, quantity_id in _rows(_QUANTITIES)
}


def reference_entry(nodes: list[Node], internal_id: str) -> Node | None:
    """Returns the entry that a dataset names as its reference, or else its only one."""
    if not internal_id:
        return nodes[0] if len(nodes) == 1 else None
    named = [n for n in nodes if texts.internal_id(n) == texts.tidy_number(internal_id)]
    return named[0] if len(named) == 1 else None


def read_unit_group(root: Node) -> UnitGroup:
    information = texts.at(root, "unitGroupInformation/dataSetInformation")
    nodes = root.child("units").children("unit")
    pointer = texts.at(root, "unitGroupInformation/quantitativeReference/referenceToReferenceUnit")
    reference = reference_entry(nodes, pointer.content())
    sizes = {node: texts.number(node, "meanValue") for node in nodes}
    base = sizes[reference] if reference else None
    return UnitGroup(
        texts.identity(information, "unit group"),
        texts.text(information, "name"),
        texts.peek_text(reference, "name") if reference else "",
        {
            tidy_id(node.peek(f"{OPENLCA}unitId")): (texts.peek_text(node, "name"), size / base)
            for node, size in sizes.items()
            if size and base and node.peek(f"{OPENLCA}unitId")
        },
    )


def read_quantity(root: Node) -> Quantity:
    section = root.child("flowPropertiesInformation")
    information = section.child("dataSetInformation")
    group = texts.at(section, "quantitativeReference/referenceToReferenceUnitGroup")
    quantity_id = texts.identity(information, "flow property")
    return Quantity(quantity_id, texts.text(information, "name"), texts.reference(group)[0])
