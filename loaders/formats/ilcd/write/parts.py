"""What several kinds of dataset write alike."""

import re
from collections.abc import Iterable, Sequence

from cradlegraph.graph_model.records.record import Classification, Extra, LocalText, R
from cradlegraph.loaders.common.identifiers import as_uuid
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.xml.document import Element
from cradlegraph.loaders.xml.node import Node
from ..supplements import difference
from ..texts import SEPARATOR
from ..vocabulary import FROM_ILCD, NAME_PARTS
from .builder import Builder

VERSION = "administrativeInformation/publicationAndOwnership/dataSetVersion"
_LEVELS = 10
_QUALIFIER = re.compile(rf".*/name/({'|'.join(NAME_PARTS)})\b[^/]*")


def ilcd_uuid(id: str) -> str:
    """Returns the id as a UUID in lower case, which is all that the schema admits."""
    return as_uuid(id).lower()


def as_node(element: Element) -> Node:
    return Node(element, ProblemLog(""))


def put_version(builder: Builder, text: str = "") -> None:
    """Writes the first valid spelling of a version, unless one stands there already."""
    numbers = [*map(int, re.findall(r"\d{1,9}", text)), 0, 0, 0]
    for choice in (text, text and "{:02}.{:02}.{:03}".format(*numbers), "01.00.000"):
        builder.put(VERSION, choice)


def put_names(
    builder: Builder, name: str, local_names: Iterable[LocalText], extras: Iterable[Extra]
) -> None:
    """Writes the base names. Qualifiers that the reader joined to them come back as extras."""
    qualifiers = [SEPARATOR + extra.value for extra in extras if _QUALIFIER.fullmatch(extra.path)]
    for local in (LocalText("en", name), *local_names):
        base = local.text
        for qualifier in reversed(qualifiers):
            base = base.removesuffix(qualifier)
        builder.put(f"baseName[@xml:lang='{local.language}']", base)


def put_levels(builder: Builder, name: str, path: Sequence[str]) -> None:
    for level, text in enumerate(path[:_LEVELS]):
        entry = builder.add(name)
        entry.put("@level", level)
        entry.put(".", text)


def put_classifications(information: Builder, classifications: Iterable[Classification]) -> None:
    for classified in classifications:
        builder = information.at("classificationInformation").add("classification")
        builder.put("@name", classified.system)
        put_levels(builder, "class", classified.path)


def restore_extras(
    builder: Builder, extras: Iterable[Extra], *, is_ilcd: bool, reserved: tuple[str, ...] = ()
) -> list[Extra]:
    """Places ILCD's own extras, and returns those that only a supplement can carry."""
    extras = [extra for extra in extras if extra != FROM_ILCD]
    if extras and not is_ilcd:
        builder.report("Extras that came from another format are left out.")
    return builder.restore_extras(extras, reserved) if is_ilcd else []


def prune(builder: Builder, unplaced: list[Extra]) -> tuple[Extra, ...]:
    """Removes incomplete elements, so call it last. Returns all extras for the supplement."""
    if unplaced := unplaced + builder.prune():
        builder.report(hidden("extras that are not valid ILCD 1.1"))
    return tuple(unplaced)


def finish(builder: Builder, extras: Sequence[Extra]) -> tuple[Extra, ...]:
    """Restores a shared dataset's extras and version. Returns the extras for its supplement."""
    unplaced = restore_extras(builder, extras, is_ilcd=FROM_ILCD in extras)
    put_version(builder)
    return prune(builder, unplaced)


def hidden(what: str) -> str:
    """Words the loss of something that only a supplement carries."""
    return f"Only Cradlegraph reads this back in full: {what}."


def unplaced(record: R, read_back: R, noun: str, builder: Builder) -> R:
    """Returns and reports the fields that ILCD's own elements do not give back."""
    names: list[str] = []
    rest = difference(record, read_back, names)
    for name in names:
        field = name.replace("_", " ").replace(".", ", ")
        builder.report(hidden(f"{noun} {field}"))
    return rest
