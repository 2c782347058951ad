"""The sheet that documents processes, one a row."""

import re
from collections.abc import Sequence
from operator import attrgetter
from typing import Any

from msgspec.structs import replace

from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Classification, R
from cradlegraph.graph_model.records.reference.sectors import classification
from cradlegraph.loaders.tables.reader import Headings

TEXTS = {
    "process description": "description.comment",
    "technology description": "description.technology.content",
    "included from": "description.technology.included_from",
    "included until": "description.technology.included_until",
    "operating conditions": "description.technology.operating_conditions",
    "valid from": "description.time.start",
    "valid until": "description.time.end",
    "time description": "description.time.description",
    "geography description": "description.geography.description",
    "sampling procedure": "description.acquisition.sampling_procedure",
    "intended application": "modelling.intended_application",
    "LCI method": "modelling.lci_method",
    "data selection": "modelling.data_selection",
    "data treatment": "modelling.data_treatment",
    "completeness": "modelling.completeness",
    "allocation explanation": "modelling.allocation_explanation",
    "quality statement": "modelling.quality_statement",
    "other information": "modelling.other_information",
    "project": "administration.project",
    "dataset version": "administration.version",
    "access restrictions": "administration.access_restrictions",
}
MADE_FROM = "made from"
COLUMNS = ("process", "location", "process id", *TEXTS, "sources", MADE_FROM)
HEADINGS = Headings(dict.fromkeys(COLUMNS, ()))
_SYSTEM = re.compile(r"\[([^\]]*)\](.*)")


def is_documentation_header(keys: Sequence[str]) -> bool:
    names = HEADINGS.among(keys)
    return bool(names & {"process", "process id"} and names & TEXTS.keys())


def texts_of(process: Process) -> dict[str, str]:
    return {column: attrgetter(path)(process) for column, path in TEXTS.items()}


def with_field(record: R, path: str, value: Any) -> R:
    name, _, rest = path.partition(".")
    return replace(
        record, **{name: with_field(getattr(record, name), rest, value) if rest else value}
    )


def read_sector(text: str) -> Classification:
    """Parses "Food > Baking" or "[ISIC rev.4] 1071: Bakery products"."""
    system = _SYSTEM.fullmatch(text)
    levels = (level.strip() for level in (system[2] if system else text).split(">"))
    path = tuple(filter(None, levels))
    return Classification(system[1], path) if system else classification(path)


def sector_cell(classifications: Sequence[Classification]) -> str:
    return "\n".join(
        " ".join(f"{f'[{c.system}]' if c.system else ''} {' > '.join(c.path)}".split())
        for c in classifications
    )
