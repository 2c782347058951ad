"""The inputGroup or outputGroup of an exchange, which both versions of EcoSpold write alike."""

from collections.abc import Mapping
from typing import NamedTuple

from cradlegraph.graph_model.records.nomenclatures import Direction, Role
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import UnreadableError
from cradlegraph.loaders.common.values import exchange_label
from cradlegraph.loaders.xml.node import Node


class Group(NamedTuple):
    direction: Direction
    role: Role
    detail: str = ""
    """What the code says beyond the direction and the role."""


# By the texts of inputGroup and outputGroup, of which an exchange has just one.
Groups = Mapping[tuple[str, str], Group]

DEMANDS: Groups = {
    ("1", ""): Group(Direction.INPUT, Role.DEMAND, "Materials, fuels"),
    ("2", ""): Group(Direction.INPUT, Role.DEMAND, "Electricity, heat"),
    ("3", ""): Group(Direction.INPUT, Role.DEMAND, "Services"),
    ("5", ""): Group(Direction.INPUT, Role.DEMAND),
}
OUTPUTS: Groups = {
    ("", "0"): Group(Direction.OUTPUT, Role.REFERENCE),
    ("", "2"): Group(Direction.OUTPUT, Role.CO_PRODUCT),
    ("", "3"): Group(Direction.OUTPUT, Role.WASTE),
}
NATURE: Groups = {
    ("4", ""): Group(Direction.INPUT, Role.ELEMENTARY),
    ("", "4"): Group(Direction.OUTPUT, Role.ELEMENTARY),
}


def group_tag(direction: Direction) -> str:
    return "inputGroup" if direction is Direction.INPUT else "outputGroup"


def input_code(detail: str) -> str:
    return next((code for (code, _), group in DEMANDS.items() if group.detail == detail), "5")


def read_group(node: Node, groups: Groups, position: int, name: str) -> Group:
    stated = node.text("inputGroup"), node.text("outputGroup")
    if group := groups.get(stated) or groups.get((_plain(stated[0]), _plain(stated[1]))):
        return group
    sides = ("inputGroup", "outputGroup")
    descriptions = [f'{side} "{code}"' for side, code in zip(sides, stated, strict=True) if code]
    inputs, outputs = (", ".join(sorted(key[i] for key in groups if key[i])) for i in (0, 1))
    raise UnreadableError(
        "bad_group",
        f"{exchange_label(position, name)} has {' and '.join(descriptions) or 'no group'}, "
        "so what it does is not known.",
        f"Give it either an inputGroup ({inputs}) or an outputGroup ({outputs}).",
    )


def _plain(code: str) -> str:
    number = values.integer(code)
    return code if number is None else str(number)
