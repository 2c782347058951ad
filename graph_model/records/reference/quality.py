"""A scheme for scoring data quality, to which pedigrees refer by name."""

from ..record import Extra, Record


class QualityScore(Record, frozen=True):
    """One grade of an indicator."""

    label: str = ""
    """The grade's name."""
    description: str = ""
    """What earns it."""
    uncertainty: float | None = None
    """The factor on the squared geometric standard deviation that it stands for."""


class QualityIndicator(Record, frozen=True):
    """One aspect of quality."""

    name: str
    """The aspect, such as reliability."""
    scores: tuple[QualityScore, ...] = ()
    """Its grades, from the best."""


class QualitySystem(Record, frozen=True):
    """A pedigree matrix."""

    name: str
    """Unique in its database."""
    id: str = ""
    """The source's identifier."""
    description: str = ""
    """What it is for."""
    indicators: tuple[QualityIndicator, ...] = ()
    """Its indicators, in the order of a pedigree's scores."""
    extras: tuple[Extra, ...] = ()
    """Whatever else the source said."""

    @property
    def key(self) -> str:
        return self.name
