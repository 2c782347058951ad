"""The sources and persons of a dataset, which refers to them by number."""

from collections.abc import Iterable

from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import LocalText
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.exporting.collection import Collection
from cradlegraph.loaders.formats.ecospold.elements import add, cut, matching, require
from cradlegraph.loaders.formats.ecospold.provenance import SOURCE_CODES, contact_attributes
from cradlegraph.loaders.xml.document import Element

# The schema demands timestamps, and the same records must give the same bytes.
NO_DATE = "1970-01-01T00:00:00"
NO_SOURCE, NOBODY = Source(""), Actor("")

# The schema's closed lists date from about 2000. These codes are in them and are still in use.
_LANGUAGES = (
    "ar bg ca cs da de el en es et fa fi fr he hi hr hu id is it ja ko lt lv ms nl no pl pt ro ru "
    "sk sl sr sv th tr uk vi zh"
)
_NEWER_COUNTRIES = "AX BL BQ CW GG GS IM JE ME MF PS RS SS SX TL"
# It demands a country for every person, and has no code for an unknown one.
_NO_COUNTRY = "AQ"


def _language(code: str) -> str:
    return code[:2].lower() if code[:2].lower() in _LANGUAGES.split() else ""


def local_name(names: Iterable[LocalText], language: str) -> str:
    return next((name.text for name in names if _language(name.language) == language), "")


class Citations:
    """A dataset's numbered sources and persons. The schema demands at least one of each."""

    def __init__(self, process: Process, collection: Collection) -> None:
        cited = [collection.sources.get(id, Source(id)) for id in process.cited_sources()]
        self.sources = cited or [NO_SOURCE]
        ids = dict.fromkeys(id for _, id in process.credited_actors())
        self.actors = [collection.actors.get(id, Actor(id)) for id in ids]
        names = [*process.description.local_names]
        names += [name for exchange in process.exchanges for name in exchange.flow.local_names]
        self.language = next(filter(None, (_language(name.language) for name in names)), "en")

    def source(self, ids: tuple[str, ...]) -> int | None:
        return next((n for n, s in enumerate(self.sources, 1) if s.id and s.id in ids[:1]), None)

    def person(self, ids: tuple[str, ...]) -> int:
        actor_id = ids[0] if ids else NOBODY.id
        if all(actor.id != actor_id for actor in self.actors):
            self.actors.append(NOBODY)
        return next(n for n, actor in enumerate(self.actors, 1) if actor.id == actor_id)

    def add_sources(self, parent: Element) -> None:
        for number, source in enumerate(self.sources, 1):
            element = add(
                parent,
                "source",
                number=number,
                sourceType=SOURCE_CODES.get(source.type.casefold(), 0),
                firstAuthor=cut(source.authors[0], 40) if source.authors else "",
                additionalAuthors=cut("; ".join(source.authors[1:]), 255),
                year=f"{source.year if source.year and 0 < source.year < 9999 else 9999:04}",
                title=cut(source.title or source.citation),
                pageNumbers=cut(source.pages, 15),
                nameOfEditors=cut(source.editors, 40),
                titleOfAnthology=cut(source.anthology, 255),
                placeOfPublications=cut(source.place, 40),
                publisher=cut(source.publisher, 40),
                journal=cut(source.journal, 40),
                volumeNo=matching(r"\d{1,3}", source.volume),
                issueNo=cut(source.issue, 40),
                text=cut("\n".join(filter(None, (source.comment, source.url)))),
            )
            require(element, "firstAuthor", "title", "placeOfPublications")

    def add_persons(self, parent: Element) -> None:
        for number, actor in enumerate(self.actors, 1):
            element = add(
                parent,
                "person",
                number=number,
                **contact_attributes(actor),
                companyCode=cut(actor.organisation, 7),
                countryCode=_country(actor.country),
            )
            require(element, "name", "address", "companyCode")


def _country(text: str) -> str:
    import pycountry  # Slow to import.

    try:
        code: str = pycountry.countries.lookup(text).alpha_2 if text else _NO_COUNTRY
    except LookupError:
        return _NO_COUNTRY
    return _NO_COUNTRY if code in _NEWER_COUNTRIES.split() else code
