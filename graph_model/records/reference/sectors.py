"""The hierarchy of economic sectors, read from the classifications that processes carry."""

import re

from ..record import Classification, Record

NAICS = "NAICS"
_CODED = re.compile(r"(\d{2}-\d{2}|\d{2,6}[a-z]?)\s*:\s*(.+)")
_NAICS_RANGES = {"31-33": ("31", "32", "33"), "44-45": ("44", "45"), "48-49": ("48", "49")}


class Sector(Record, frozen=True):
    """A class of economic activity."""

    key: str
    """Unique in its database."""
    system: str
    """The classification system. Empty for a source's own categories."""
    code: str
    """The class's code, if it has one."""
    name: str
    """Its name, or its code where the data gives no name."""
    parent: str = ""
    """The key of the wider sector."""


def classification(path: tuple[str, ...]) -> Classification:
    """Classifies a category path that names no system, and recognises US data's NAICS."""
    top = _CODED.fullmatch(path[0]) if path else None
    is_naics = top is not None and len(top[1].split("-")[0]) == 2
    return Classification(NAICS if is_naics else "", path)


def sectors(classified: Classification) -> list[Sector]:
    """Returns the sector, then each wider one."""
    system = classified.system
    levels = [(m[1], m[2]) if (m := _CODED.fullmatch(t)) else ("", t) for t in classified.path]
    if levels and len(code := levels[0][0]) > 2 and "-" not in code:
        # A lone detailed code implies its division: ISIC 0112 lies in 01.
        top = code[:2]
        if system.upper().startswith(NAICS):
            top = next((span for span, codes in _NAICS_RANGES.items() if top in codes), top)
        levels.insert(0, (top, top))
    hierarchy: list[Sector] = []
    for code, name in levels:
        parent = hierarchy[-1].key if hierarchy else ""
        key = f"{system}|{code}" if code else f"{parent or system}|{name}"
        if key != parent:
            hierarchy.append(Sector(key, system, code, name, parent))
    return hierarchy[::-1]
