"""What search knows about one node."""

from dataclasses import dataclass, field
from enum import StrEnum


class Facet(StrEnum):
    """Something that processes are filtered and counted by.

    MATERIAL is what a process supplies or treats. OWNER is the data's owner or else its generator.
    YEAR is the first year for which the data is valid. FORMAT is the format that it came from.
    QUALITY is its quality level, 1 to 3 or "none", and is only for those who may see the numbers.
    """

    TECHNOLOGY = "technology"
    TECHNOLOGY_GROUP = "technology_group"
    REGION = "region"
    SECTOR = "sector"
    MATERIAL = "material"
    OWNER = "owner"
    YEAR = "year"
    FORMAT = "format"
    TYPE = "type"
    QUALITY = "quality"


@dataclass(frozen=True, slots=True)
class Term:
    """One value of a facet. In a hierarchy, a process also has every term above its own."""

    key: str
    name: str
    parent: str = ""
    code: str = ""


@dataclass(frozen=True, slots=True)
class IndexEntry:
    uid: str
    name: str
    identifiers: list[str]
    other_names: list[str]
    text: str = ""
    terms: dict[Facet, list[Term]] = field(default_factory=dict)
