"""A way of doing something that processes share (R-1200)."""

from ..record import Record


class Technology(Record, frozen=True):
    """A technology, with the dates (ISO 8601) on which it entered each phase of its life."""

    name: str
    """Unique in its database, whatever the case."""
    description: str = ""
    """Enough for a layperson to recognise it."""
    group: str = ""
    """The family of technologies that it belongs to."""
    development_date: str = ""
    """When development began."""
    early_adoption_date: str = ""
    """When it was first used at scale."""
    mature_date: str = ""
    """When it became mature."""
    phase_out_date: str = ""
    """When it began to be phased out."""

    @property
    def key(self) -> str:
        return technology_key(self.name)


def technology_key(name: str) -> str:
    return name.casefold()
