"""ISO/TS 14048, third part: who made the dataset, and who may use it."""

import re
from collections.abc import Collection

from cradlegraph.graph_model.records.record import Record


class Administration(Record, frozen=True):
    """Who made the dataset, its version, and the terms of its use. Dates are ISO 8601."""

    registration_authority: str = ""
    """The organisation that issued the process's id."""
    version: str = ""
    """The dataset's version."""
    owner_ids: tuple[str, ...] = ()
    """The actors who own the dataset."""
    commissioner_ids: tuple[str, ...] = ()
    """The actors who commissioned it."""
    generator_ids: tuple[str, ...] = ()
    """The actors who modelled it."""
    documentor_ids: tuple[str, ...] = ()
    """The actors who entered it."""
    project: str = ""
    """The project and its funding."""
    created: str = ""
    """When the dataset was created."""
    completed: str = ""
    """When the study was completed."""
    last_change: str = ""
    """When the dataset was last changed."""
    publication_id: str = ""
    """The source in which it is published."""
    is_copyrighted: bool | None = None
    """Whether copyright is claimed."""
    copyright_holder: str = ""
    """Who holds the copyright."""
    access_restrictions: str = ""
    """Who may see and pass on the data."""
    language: str = ""
    """The dataset's main language."""


def following_version(version: str, taken: Collection[str]) -> str:
    """01.02.009 is followed by 01.02.010, unless that is taken."""
    version = _next(version)
    while version in taken:
        version = _next(version)
    return version


def _next(version: str) -> str:
    if last := re.search(r"(\d{1,18})(\D*)$", version):
        return f"{version[: last.start()]}{int(last[1]) + 1:0{len(last[1])}}{last[2]}"
    return f"{version} 2" if version else "1.0"
