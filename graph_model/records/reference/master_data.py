"""Master data that has no record of its own: units, properties, companies, geographies."""

from ..record import Extra, Record


class MasterData(Record, frozen=True):
    """One entry of a source's own lists, kept so that nothing is lost."""

    kind: str
    """The list that it belongs to, in the source's own word."""
    id: str
    """Its identifier in that list."""
    name: str = ""
    """Its name."""
    extras: tuple[Extra, ...] = ()
    """Everything that the source said about it."""

    @property
    def key(self) -> str:
        return f"{self.kind}|{self.id}"
