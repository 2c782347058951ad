"""A compartment of any depth in the two levels that EcoSpold has."""

import re

_WRAPPER = re.compile(r"elementary flows?|emissions?", re.IGNORECASE)


def two_levels(path: tuple[str, ...]) -> tuple[str, str]:
    """The medium comes first, where other tools look for it."""
    while len(path) > 1 and _WRAPPER.fullmatch(path[0]):
        path = path[1:]
    return (path[0], "/".join(path[1:])) if path else ("", "")
