"""Light reads of a whole database, for checks."""

from collections.abc import Sequence

import msgspec

from cradlegraph.graph_model.records.curation.kinds import RECORD_TYPES, RecordKind
from cradlegraph.graph_model.records.curation.releases import ReleasedRecord
from cradlegraph.graph_model.records.documentation import Administration, Validation
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.projections.summaries import ProcessDates, ProcessSummary
from cradlegraph.graph_model.records.record import Period, Record
from cradlegraph.graph_model.records.uncertainty import Pedigree
from cradlegraph.graph_model.store.revisions.revision import batches
from cradlegraph.graph_model.store.revisions.view import View, scoped, supplying


def process_summaries(view: View, database: str) -> dict[str, ProcessSummary]:
    """By uid, in the order of the keys."""
    [(rows,)] = view.read(
        f"""{scoped("p", "Process")} WITH p ORDER BY p.key
        RETURN collect([p.uid, p.key, p.name, coalesce(p.location, ''),
            coalesce(p.is_infrastructure, false), p.type, [(p)-[:CLASSIFIED_AS]->(s) | s.key],
            [(p)-[e:EXCHANGE]->(f) WHERE {supplying("e")} AND e.amount <> 0
                | [e.role <> 'reference', e.position, f.name, f.reference_unit]]])""",
        database,
    )
    found = {}
    for uid, key, name, location, is_plant, kind, classes, products in rows:
        *_, product, unit = min(products, default=("", ""))
        about = (product or "", unit or "", min(classes, default=""))
        found[uid] = ProcessSummary(
            database, key, name, location, is_plant, ProcessType(kind), *about
        )
    return found


def keys_of(view: View, database: str, kind: RecordKind) -> frozenset[str]:
    query = f"{scoped('n', RECORD_TYPES[kind].__name__)} RETURN collect(n.key)"
    return frozenset(view.read(query, database)[0][0])


_PERCENTAGES = ("references_checked", "recalculated", "compared_with_published")


class _Parts(Record, frozen=True):
    """The little that is wanted of a description, a modelling or an exchange's documentation."""

    time: Period = Period()
    validations: tuple[Validation, ...] = ()
    pedigree: Pedigree | None = None


_PARTS, _ADMINISTRATION = msgspec.json.Decoder(_Parts), msgspec.json.Decoder(Administration)


def with_quantified_review(view: View, database: str) -> list[str]:
    """The uids of the processes with a review that says how much it checked."""
    stated = " OR ".join(f"""p.modelling CONTAINS '"{name}":'""" for name in _PERCENTAGES)
    query = f"{scoped('p', 'Process')} AND ({stated}) RETURN collect(p.uid)"
    return list(view.read(query, database)[0][0])


def process_dates(view: View, database: str) -> list[ProcessDates]:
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
            ProcessDates(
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


def process_heads(view: View, database: str) -> list[tuple[ReleasedRecord, str, str]]:
    """Each with its uid and its digest."""
    query = f"""{scoped("p", "Process")}
        RETURN [p.key, p.id, p.name, coalesce(p.location, '')], p.uid, p.digest"""
    return [(ReleasedRecord(*head), uid, own) for head, uid, own in view.read(query, database)]
