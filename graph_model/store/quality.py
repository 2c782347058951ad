"""What is read to judge quality: reviews, dates and pedigrees."""

from collections.abc import Sequence

import msgspec

from cradlegraph.graph_model.records.administration import Administration
from cradlegraph.graph_model.records.dated import Dated
from cradlegraph.graph_model.records.modelling import Validation
from cradlegraph.graph_model.records.record import Period, Record
from cradlegraph.graph_model.records.references import ProcessReference
from cradlegraph.graph_model.records.uncertainty import Pedigree
from cradlegraph.graph_model.store.revision import batches
from cradlegraph.graph_model.store.view import View, scoped

_PERCENTAGES = ("references_checked", "recalculated", "compared_with_published")


class _Parts(Record, frozen=True):
    """The little that is wanted of a description, a modelling or an exchange's documentation."""

    time: Period = Period()
    validations: tuple[Validation, ...] = ()
    pedigree: Pedigree | None = None


_PARTS, _ADMINISTRATION = msgspec.json.Decoder(_Parts), msgspec.json.Decoder(Administration)


def measurably_reviewed(view: View, database: str) -> list[str]:
    """The uids of the processes with a review that says how much it checked."""
    stated = " OR ".join(f"""p.modelling CONTAINS '"{name}":'""" for name in _PERCENTAGES)
    query = f"{scoped('p', 'Process')} AND ({stated}) RETURN collect(p.uid)"
    return list(view.read(query, database)[0][0])


def dates(view: View, database: str) -> list[Dated]:
    """By name. A product system has no data of its own to review."""
    query = f"""{scoped("p", "Process")} AND p.type <> 'composite'
        WITH p ORDER BY toLower(p.name), p.key
        RETURN collect([p.id, p.name, coalesce(p.location, ''), p.key, p.description,
            CASE WHEN p.modelling CONTAINS '"validations"' THEN p.modelling END,
            p.administration, p.technology_names])"""
    found = []
    for row in view.read(query, database)[0][0]:
        own_id, name, place, key, description, modelling, administration, used = row
        time = _PARTS.decode(description or "{}").time
        made = _ADMINISTRATION.decode(administration or "{}")
        found.append(
            Dated(
                ProcessReference(own_id, name, place, key, database),
                tuple(review.date for review in _PARTS.decode(modelling or "{}").validations),
                made.last_change,
                made.completed or made.created,
                time.start,
                time.end,
                tuple(used or ()),
            )
        )
    return found


def pedigrees(
    view: View, database: str, uids: Sequence[str]
) -> dict[str, tuple[Pedigree | None, dict[int, Pedigree]]]:
    """Each process's own, and those of its elementary exchanges by position."""
    query = """UNWIND $uids AS uid MATCH (p:Cradlegraph {uid: uid})
        RETURN uid, CASE WHEN p.modelling CONTAINS '"pedigree"' THEN p.modelling END,
            [(p)-[e:EXCHANGE {role: 'elementary'}]->()
                WHERE e.documentation CONTAINS '"pedigree"' | [e.position, e.documentation]]"""
    return {
        uid: (
            _PARTS.decode(modelling or "{}").pedigree,
            {at: own for at, notes in exchanges if (own := _PARTS.decode(notes).pedigree)},
        )
        for batch in batches(uids, 200)
        for uid, modelling, exchanges in view.read(query, database, uids=batch)
    }
