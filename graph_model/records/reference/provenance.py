"""Where data comes from: publications, people and organisations."""

from ..record import Extra, Record


class Source(Record, frozen=True):
    """A publication or other origin of data."""

    id: str
    """The source file's identifier, or one derived from the citation."""
    title: str = ""
    """The title."""
    authors: tuple[str, ...] = ()
    """The first author, then the others as the data gave them."""
    year: int | None = None
    """The year of publication."""
    type: str = ""
    """Such as "Article" or "Measurement on site"."""
    editors: str = ""
    """The editors."""
    anthology: str = ""
    """The collection that it appears in."""
    journal: str = ""
    """The journal."""
    volume: str = ""
    """The volume."""
    issue: str = ""
    """The issue."""
    pages: str = ""
    """The pages."""
    publisher: str = ""
    """The publisher."""
    place: str = ""
    """The place of publication."""
    url: str = ""
    """A DOI or web address."""
    citation: str = ""
    """The whole citation, where the data gives it as one text."""
    comment: str = ""
    """Remarks."""
    extras: tuple[Extra, ...] = ()
    """Whatever else the data said."""

    @property
    def key(self) -> str:
        return self.id


class Actor(Record, frozen=True):
    """A person or an organisation (R-0435)."""

    id: str
    """The source's identifier, or one derived from the name and address."""
    name: str = ""
    """The full name."""
    organisation: str = ""
    """The organisation that a person works for."""
    address: str = ""
    """The postal address."""
    country: str = ""
    """The country."""
    email: str = ""
    """The email address."""
    telephone: str = ""
    """The telephone number."""
    fax: str = ""
    """The fax number."""
    website: str = ""
    """The web address."""
    credentials: tuple[str, ...] = ()
    """Qualifications, such as LCACP."""
    comment: str = ""
    """Remarks."""
    extras: tuple[Extra, ...] = ()
    """Whatever else the source said."""

    @property
    def key(self) -> str:
        return self.id
