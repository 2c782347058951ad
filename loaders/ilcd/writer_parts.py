"""What several kinds of dataset write alike."""

import re
from collections.abc import Iterable, Sequence

from graph_model.records.record import Classification, Extra, LocalText, R, derived_id
from loaders.exporting.collection import Losses
from loaders.findings import Findings
from loaders.ilcd.draft import Draft
from loaders.ilcd.supplements import difference
from loaders.ilcd.texts import SEPARATOR
from loaders.ilcd.vocabulary import FROM_ILCD, NAME_PARTS, UUID, Kind
from loaders.xml.document import Element
from loaders.xml.node import Node

VERSION = "administrativeInformation/publicationAndOwnership/dataSetVersion"
_LEVELS = 10
_QUALIFIER = re.compile(rf".*/name/({'|'.join(NAME_PARTS)})\b[^/]*")


def as_uuid(own_id: str) -> str:
    """Empty stays empty."""
    return own_id.lower() if not own_id or UUID.fullmatch(own_id) else derived_id("ilcd", own_id)


def as_read(element: Element) -> Node:
    return Node(element, Findings(""))


def put_version(draft: Draft, text: str = "") -> None:
    """The first valid spelling stays, as does a version that stands there already."""
    numbers = [*map(int, re.findall(r"\d{1,9}", text)), 0, 0, 0]
    for choice in (text, text and "{:02}.{:02}.{:03}".format(*numbers), "01.00.000"):
        draft.put(VERSION, choice)


def put_names(
    draft: Draft, name: str, local_names: Iterable[LocalText], extras: Iterable[Extra]
) -> None:
    """The base names. Qualifiers that the reader joined to them come back as extras."""
    qualifiers = [SEPARATOR + extra.value for extra in extras if _QUALIFIER.fullmatch(extra.path)]
    for local in (LocalText("en", name), *local_names):
        base = local.text
        for qualifier in reversed(qualifiers):
            base = base.removesuffix(qualifier)
        draft.put(f"baseName[@xml:lang='{local.language}']", base)


def put_levels(draft: Draft, name: str, path: Sequence[str]) -> None:
    for level, text in enumerate(path[:_LEVELS]):
        entry = draft.add(name)
        entry.put("@level", level)
        entry.put(".", text)


def put_classifications(information: Draft, classifications: Iterable[Classification]) -> None:
    for classified in classifications:
        draft = information.at("classificationInformation").add("classification")
        draft.put("@name", classified.system)
        put_levels(draft, "class", classified.path)


def give_back(
    draft: Draft, extras: Iterable[Extra], *, is_ilcd: bool, reserved: tuple[str, ...] = ()
) -> list[Extra]:
    """Returns those of ILCD's that only a supplement can carry."""
    extras = [extra for extra in extras if extra != FROM_ILCD]
    if extras and not is_ilcd:
        draft.losses.add("Extras that came from another format are left out.", draft.label)
    return draft.give_back(extras, reserved) if is_ilcd else []


def carried(draft: Draft, left: list[Extra]) -> tuple[Extra, ...]:
    """Call last. The extras for the supplement, with those of elements that proved incomplete."""
    if left := left + draft.prune():
        report(draft.losses, "extras that are not valid ILCD 1.1", draft.label)
    return tuple(left)


def report(losses: Losses, what: str, label: str, *, changes_results: bool = False) -> None:
    sentence = f"Only Cradlegraph reads this back in full: {what}."
    losses.add(sentence, label, changes_results=changes_results)


def remainder(record: R, read_back: R, noun: str, draft: Draft) -> R:
    """The fields that ILCD's own elements do not give back, each reported."""
    names: list[str] = []
    rest = difference(record, read_back, names)
    for name in names:
        report(draft.losses, f"{noun} {name.replace('_', ' ').replace('.', ', ')}", draft.label)
    return rest


def dataset(kind: Kind, losses: Losses, label: str) -> Draft:
    return Draft(kind.root, losses, label)
