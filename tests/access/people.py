"""Everyone who visits the planted databases, and what docs/access.md gives each of them."""

import io
import zipfile
from dataclasses import dataclass

from tests.access.databases import DATABASES, ONTO_DOCUMENTED, ONTO_PRIVATE
from tests.access.visitors import Visitor

NOTHING, DOCUMENTATION, NUMBERS, WRITE, ADMINISTER = range(5)


@dataclass(frozen=True)
class Person:
    name: str
    role: str
    belongs_to: tuple
    levels: dict

    def level(self, database):
        return self.levels[database]


def _levels(*levels):
    return dict(zip(DATABASES, levels, strict=True))


# public, documented, private, onto documented, onto private, private foreground
_OUTSIDE = _levels(NUMBERS, DOCUMENTATION, NOTHING, DOCUMENTATION, NOTHING, NOTHING)
PEOPLE = (
    Person("administrator", "administrator", (), _levels(*[ADMINISTER] * 6)),
    Person("provider", "provider", DATABASES, _levels(*[WRITE] * 6)),
    Person("validator", "validator", DATABASES, _levels(*[NUMBERS] * 6)),
    Person("member", "member", DATABASES, _levels(*[NUMBERS] * 6)),
    # Belonging to a database is of no use without its background.
    Person("half-provider", "provider", (ONTO_DOCUMENTED, ONTO_PRIVATE), _OUTSIDE),
    Person("other-provider", "provider", (), _OUTSIDE),
    Person("other-validator", "validator", (), _OUTSIDE),
    Person("other-member", "member", (), _OUTSIDE),
    Person("anonymous", "anonymous", (), _OUTSIDE),
)


class Watched(Visitor):
    """Fails on any answer that has a word or digits which this person may not see."""

    def __init__(self, address, person):
        super().__init__(address, event_hooks={"response": [self._check_response]})
        self.person = person

    def watch(self, query, origin=None):
        for answer in super().watch(query, origin):
            self._check(str(answer), query)
            yield answer

    def _check_response(self, response):
        parts = [response.read(), str(response.headers.raw).encode()]
        if parts[0].startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(parts[0])) as archive:
                parts += map(archive.read, archive.namelist())
        sent = str(response.request.url) + response.request.read().decode(errors="replace")
        self._check(b" ".join(parts).decode(errors="replace"), sent)

    def _check(self, text, sent):
        text = text.lower()
        for database, level in self.person.levels.items():
            secrets = [database.digits] * (level < NUMBERS)
            if level == NOTHING:
                secrets += [s for s in (database.word, database.name) if s not in sent]
            for secret in secrets:
                at = text.find(secret)
                assert at < 0, f"{self.person.name} was shown {text[max(0, at - 200) : at + 50]}"
