"""Reads a little of every process in a database, for checks and comparisons."""

from collections.abc import Sequence

from cradlegraph.graph_model.records.curation.kinds import RECORD_TYPES, RecordKind
from cradlegraph.graph_model.records.curation.releases import ReleasedRecord
from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
)
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.records.projections.references import (
    ProcessDates,
    ProcessReference,
    ProcessSummary,
)
from cradlegraph.graph_model.records.uncertainty import Pedigree
from ..properties import from_json
from ..revisions.revision import batches
from ..revisions.view import View, scoped, supplying
from .distributions import exchange_pedigree


def process_summaries(view: View, database: str) -> dict[str, ProcessSummary]:
    """Returns a summary of each process by uid, in the order of their keys."""
    [(rows,)] = view.read(
        f"""{scoped("p", "Process")} WITH p ORDER BY p.key
        RETURN collect([p.uid, p.key, p.name, coalesce(p.location, ''),
            coalesce(p.is_infrastructure, false), p.type, [(p)-[:CLASSIFIED_AS]->(s) | s.key],
            [(p)-[e:EXCHANGE]->(f) WHERE {supplying("e")} AND e.amount <> 0
                | [e.role <> 'reference', e.position, f.name, f.reference_unit]]])""",
        database,
    )
    summaries = {}
    for uid, key, name, location, is_plant, kind, sectors, products in rows:
        *_, product, unit = min(products, default=("", ""))
        sector = min(sectors, default="")
        summaries[uid] = ProcessSummary(
            database, key, name, location, is_plant, ProcessType(kind), product, unit, sector
        )
    return summaries


def keys_of(view: View, database: str, kind: RecordKind) -> frozenset[str]:
    query = f"{scoped('n', RECORD_TYPES[kind].__name__)} RETURN collect(n.key)"
    return frozenset(view.read(query, database)[0][0])


def with_quantified_review(view: View, database: str) -> list[str]:
    """Returns the uids of the processes with a review that says how much it checked."""
    query = f"""{scoped("p", "Process")} AND p.modelling IS NOT NULL
        RETURN collect([p.uid, p.modelling])"""
    return [
        uid
        for uid, modelling in view.read(query, database)[0][0]
        if any(
            share is not None
            for review in from_json(Modelling, modelling).validations
            for share in (
                review.references_checked,
                review.recalculated,
                review.compared_with_published,
            )
        )
    ]


def process_dates(view: View, database: str) -> list[ProcessDates]:
    """Returns the dates of each process by name, except product systems, which have no data."""
    query = f"""{scoped("p", "Process")} AND p.type <> 'composite'
        WITH p ORDER BY toLower(p.name), p.key
        RETURN collect([p.id, p.name, coalesce(p.location, ''), p.key, p.description,
            p.modelling, p.administration, p.technology_names])"""
    dates = []
    for row in view.read(query, database)[0][0]:
        id, name, location, key, description, modelling, administration, technologies = row
        time = from_json(ProcessDescription, description).time
        history = from_json(Administration, administration)
        dates.append(
            ProcessDates(
                ProcessReference(id, name, location, key, database),
                tuple(review.date for review in from_json(Modelling, modelling).validations),
                history.last_change,
                history.completed or history.created,
                time.start,
                time.end,
                tuple(technologies or ()),
            )
        )
    return dates


def pedigrees(
    view: View, database: str, uids: Sequence[str]
) -> dict[str, tuple[Pedigree | None, dict[int, Pedigree]]]:
    """Returns each process's own pedigree, and those of its elementary exchanges by position."""
    query = """UNWIND $uids AS uid MATCH (p:Cradlegraph {uid: uid})
        RETURN uid, p.modelling, [(p)-[e:EXCHANGE {role: 'elementary'}]->()
            WHERE e.documentation IS NOT NULL | [e.position, e.documentation]]"""
    return {
        uid: (
            from_json(Modelling, modelling).pedigree,
            {
                position: pedigree
                for position, documentation in exchanges
                if (pedigree := exchange_pedigree(documentation))
            },
        )
        for batch in batches(uids, 200)
        for uid, modelling, exchanges in view.read(query, database, uids=batch)
    }


def process_heads(view: View, database: str) -> list[tuple[ReleasedRecord, str, str]]:
    """Returns what identifies each process, with its uid and its digest."""
    query = f"""{scoped("p", "Process")}
        RETURN p.key, p.id, p.name, coalesce(p.location, ''), p.uid, p.digest"""
    return [
        (ReleasedRecord(key, id, name, location), uid, digest)
        for key, id, name, location, uid, digest in view.read(query, database)
    ]
