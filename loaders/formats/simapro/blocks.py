"""Rows to blocks, such as a process or the list of units, and their sections."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import chain, pairwise
from typing import NamedTuple

from cradlegraph.graph_model.records.record import Extra
from cradlegraph.loaders.common.problem_log import UnreadableError
from .header import EXPORT_AGAIN
from .rows import Row

PROCESS, STAGE, METHOD = "Process", "Product stage", "Method"
LITERATURE, SYSTEM = "Literature reference", "System description"
INPUT_PARAMETERS, CALCULATED_PARAMETERS = "Input parameters", "Calculated parameters"
_PARAMETERS = (INPUT_PARAMETERS, CALCULATED_PARAMETERS)
LEVELS = ("Database", "Project")
_HEADING_LIKE = re.compile(r"[^\W\d_](?:[^\W\d_]|[ /-]){0,40}")
_CATEGORY_TYPES = ("wastetreatment", "wastescenario")
_BLANK = Row(0, (), "")


class Compartment(NamedTuple):
    """A compartment, under SimaPro's three spellings of it."""

    name: str
    """As methods have it."""
    section: str
    """As processes have it."""
    substances: str
    """As the list of its substances has it."""


RAW = Compartment("Raw", "Resources", "Raw materials")
COMPARTMENTS = (
    RAW,
    Compartment("Air", "Emissions to air", "Airborne emissions"),
    Compartment("Water", "Emissions to water", "Waterborne emissions"),
    Compartment("Soil", "Emissions to soil", "Emissions to soil"),
    Compartment("Waste", "Final waste flows", "Final waste flows"),
    Compartment("Non mat.", "Non material emissions", "Non material emissions"),
    Compartment("Social", "Social issues", "Social issues"),
    Compartment("Economic", "Economic issues", "Economic issues"),
)


def _words(text: str) -> tuple[str, ...]:
    return tuple(" ".join(word.split()) for word in text.split("|"))


# Sections whose value is a name, which may well be the same as a heading.
NAMING = frozenset(_words("Category type | Process name | Name | Category"))
TEXTS = NAMING | frozenset(
    _words(
        """PlatformId | Process identifier | Type | Status | Time period | Geography | Technology
        | Representativeness | Multiple output allocation | Substitution allocation
        | Waste treatment allocation | Cut off rules | Capital goods | Boundary with nature
        | Infrastructure | Date | Record | Generator | External documents | Literature references
        | Collection method | Data treatment | Verification | Comment | Allocation rules
        | System description | Documentation link | Description | Sub-systems
        | Energy model | Transport model | Waste model | Other assumptions | Other information
        | Version | Use Damage Assessment | Use Normalization | Use Weighting | Use Addition
        | Weighting unit"""
    )
)

# Each block's tables. A block that has none, and no texts either, is a plain list.
TABLES: dict[str, tuple[str, ...]] = {
    PROCESS: (
        *_words(
            """Products | Waste treatment | Waste scenario | Avoided products | Materials/fuels
            | Electricity/heat | Waste to treatment | Separated waste | Remaining waste"""
        ),
        *(compartment.section for compartment in COMPARTMENTS),
        *_PARAMETERS,
    ),
    STAGE: (
        *_words(
            """Products | Materials/assemblies | Processes | Assembly | Reference assembly
            | Waste/Disposal scenario | Additional life cycles | Waste scenarios
            | Disposal scenarios | Disassemblies | Reuses"""
        ),
        *_PARAMETERS,
    ),
    METHOD: _words(
        """Impact category | Substances | Damage category | Impact categories
        | Normalization-Weighting set | Normalization | Weighting"""
    ),
    LITERATURE: (),
    SYSTEM: (),
}
LISTS = (
    "Quantities",
    "Units",
    *(compartment.substances for compartment in COMPARTMENTS),
    *(f"{level} {kind}" for level in LEVELS for kind in _PARAMETERS),
)


def heading_key(text: str) -> str:
    """Returns a key that "Non material emission" and "Non-material emissions" share."""
    key = "".join(text.casefold().replace("normalis", "normaliz").replace("-", " ").split())
    return key + "s" if key.endswith("emission") else key


_BLOCKS = {heading_key(name): name for name in (*TABLES, *LISTS)}
_SECTIONS = {
    block: {heading_key(name): name for name in (*TEXTS, *tables)}
    for block, tables in TABLES.items()
}


@dataclass
class Section:
    name: str
    rows: list[Row] = field(default_factory=list)
    is_known: bool = True

    @property
    def text(self) -> str:
        return "\n".join(row.text for row in self.rows)


@dataclass
class Block:
    """A dataset, or a list with one nameless section. What `take` leaves becomes the extras."""

    name: str
    line: int
    sections: list[Section] = field(default_factory=lambda: [Section("")])
    has_end: bool = False
    is_cut_short: bool = False
    _taken: set[str] = field(default_factory=set)

    def rows(self, *names: str) -> list[Row]:
        return [row for section in self.sections if section.name in names for row in section.rows]

    def peek(self, name: str) -> str:
        text = "\n".join(row.text for row in self.rows(name))
        return "" if text.casefold() == "unspecified" else text

    def take(self, name: str) -> str:
        self._taken.add(name)
        return self.peek(name)

    def take_rows(self, name: str) -> list[Row]:
        self._taken.add(name)
        return self.rows(name)

    def rest(self) -> tuple[Extra, ...]:
        read = self._taken.union(TABLES.get(self.name, ()))
        return tuple(
            Extra(section.name or self.name, text)
            for section in self.sections
            if section.name not in read and (text := section.text) not in ("", "Unspecified")
        )

    def check_whole(self) -> None:
        if self.is_cut_short:
            raise UnreadableError(
                "cut_short",
                f'The file stops before the "End" of the block "{self.name}" that begins on line '
                f"{self.line}, so part of it may be missing.",
                EXPORT_AGAIN,
            )
        for section in self.sections:
            # Left unread, these could be exchanges or factors that no result would miss.
            is_stray = not section.is_known or (not section.name and self.name in TABLES)
            if is_stray and (row := next((r for r in section.rows if r.cells[1:]), None)):
                under = f'the unknown heading "{section.name}"' if section.name else "no heading"
                raise row.fault(
                    "unknown_section", f"stands under {under}", "Give it SimaPro's English heading."
                )


def read_blocks(rows: Iterable[Row]) -> Iterator[Block]:
    """Groups rows by their known headings, since other programs add and drop the empty lines."""
    block: Block | None = None
    previous = _BLANK
    for row, following in pairwise(chain(rows, [_BLANK])):
        is_first, previous = not previous.cells, row
        if not row.cells:
            continue
        key = heading_key(row.text) if len(row.cells) == 1 else ""
        sections = _SECTIONS.get(block.name, {}) if block else {}
        awaits_type = block and block.sections[-1].name == "Category type"
        is_adjacent = not is_first or (awaits_type and key in _CATEGORY_TYPES)
        if block and is_adjacent and _is_value(block.sections[-1], key, sections, following):
            block.sections[-1].rows.append(row)
        elif key == "end":
            if block:
                block.has_end = True
                yield block
            block = None
        elif block and key in sections:
            block.sections.append(Section(sections[key]))
        elif key in _BLOCKS or not block:
            if block:
                yield block
            block = Block(_BLOCKS.get(key, row.text[:60]), row.line)
        elif sections and key and is_first and _opens_section(block.sections[-1], row, following):
            block.sections.append(Section(row.text, is_known=False))
        else:
            block.sections[-1].rows.append(row)
    if block:
        block.is_cut_short = True
        yield block


def _is_value(section: Section, key: str, sections: dict[str, str], following: Row) -> bool:
    """Whether a row straight under a heading is its text, even if it reads like a heading."""
    if section.rows or section.name not in TEXTS or following.cells[1:]:
        return False
    if section.name in NAMING:
        return not (following.cells and sections.get(key) in TEXTS)
    return not following.cells and key != "end" and sections.get(key) not in TEXTS


def _opens_section(section: Section, row: Row, following: Row) -> bool:
    if section.name in TEXTS and not following.cells:
        return False
    return bool(_HEADING_LIKE.fullmatch(row.text)) and (
        bool(following.cells) or section.name != "Normalization-Weighting set"
    )
