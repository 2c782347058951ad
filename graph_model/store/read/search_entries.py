"""Reads what search needs, for a whole database at once."""

from functools import cache

import msgspec

from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.projections.index_entry import Facet, IndexEntry, Term
from cradlegraph.graph_model.records.record import LocalText
from cradlegraph.graph_model.records.reference.places import lineage, locate
from ..properties import Properties
from ..revisions.view import View, scoped, supplying

_SUMMARY_LENGTH = 400
_LOCAL_TEXTS = msgspec.json.Decoder(list[LocalText])


def search_properties(process: Process) -> Properties:
    """Lifts out of the documentation what the index needs, so that it need not be parsed."""
    about = process.description
    summary = (about.comment, about.geography.description)
    return {
        "other_names": [*about.synonyms, *(name.text for name in about.local_names), *about.tags],
        "summary": " ".join(text[:_SUMMARY_LENGTH] for text in summary if text),
        "year": (about.time.start or about.time.end)[:4],
    }


def _local_names(stored: str | None) -> list[str]:
    return [name.text for name in _LOCAL_TEXTS.decode(stored)] if stored else []


@cache
def _region(code: str) -> Term:
    place = locate(code)
    return Term(place.code, place.name, place.parent, place.code)


def process_entries(view: View, database: str) -> list[IndexEntry]:
    query = f"{scoped('s', 'Sector')} RETURN s.key, s.name, s.parent, s.code"
    sectors = {
        r[0]: Term(r[0], r[1], r[2] or "", r[3]) for r in view.read_documentation(query, database)
    }
    [(rows,)] = view.read_documentation(
        f"""{scoped("p", "Process")} WITH p ORDER BY toLower(p.name), p.key
        RETURN collect([p.uid, p.name, p.key, p.id, p.other_names, p.summary, p.location, p.year,
            p.format, p.type, [(p)-[:USES]->(t) | [t.key, t.name, t.group]],
            [(p)-[:CLASSIFIED_AS]->(s) | s.key],
            [(p)-[c:CREDITS]->(a) WHERE a.name IS NOT NULL | [c.role, a.name]],
            [(p)-[e:EXCHANGE]->(f) WHERE {supplying("e")}
                | [f.name, f.cas, f.local_names]]])""",
        database,
    )
    entries = []
    for uid, name, key, id, others, summary, place, year, origin, kind, *related in rows:
        technologies, classes, actors, products = related
        within = [sectors[key] for key in classes]
        for sector in within:
            within += [sectors[sector.parent]] if sector.parent else []
        owners = [actor for role, actor in actors if role == "owner"]
        named = {
            Facet.TECHNOLOGY_GROUP: [group for *_, group in technologies if group],
            Facet.MATERIAL: [product for product, *_ in products],
            Facet.OWNER: owners or [actor for role, actor in actors if role == "generator"],
            Facet.YEAR: [year] if year else [],
            Facet.FORMAT: [origin],
            Facet.TYPE: [kind],
        }
        terms = {facet: [Term(n.casefold(), n) for n in names] for facet, names in named.items()}
        terms[Facet.TECHNOLOGY] = [Term(key, name) for key, name, _ in technologies]
        terms[Facet.SECTOR] = within
        places = lineage(place) if place else []
        # GLO stands for global data. As a filter for everything it would be of no use.
        terms[Facet.REGION] = [_region(p.code) for p in places[:-1] or places]
        other_names = [*(others or ()), *(n for p in products for n in (p[0], *_local_names(p[2])))]
        identifiers = [key, id, *(cas for _, cas, _ in products if cas)]
        entries.append(IndexEntry(uid, name, identifiers, other_names, summary or "", terms))
    return entries


def flow_entries(view: View, database: str) -> list[IndexEntry]:
    rows = view.read_documentation(
        f"""{scoped("f", "Flow")} RETURN f.uid, f.name, [f.key, f.id, f.cas, f.unspsc],
            coalesce(f.synonyms, []) + coalesce(f.formula, []), f.local_names, f.compartment
        ORDER BY toLower(f.name), f.key""",
        database,
    )
    return [
        IndexEntry(
            uid,
            name,
            [*filter(None, ids)],
            others + _local_names(local),
            " ".join(compartment or ()),
        )
        for uid, name, ids, others, local, compartment in rows
    ]


def technology_entries(view: View, database: str) -> list[IndexEntry]:
    query = f"""{scoped("t", "Technology")}
        RETURN t.uid, t.name, [t.key], [coalesce(t.group, '')], coalesce(t.description, '')
        ORDER BY t.key"""
    return [IndexEntry(*row) for row in view.read_documentation(query, database)]


def source_entries(view: View, database: str) -> list[IndexEntry]:
    query = f"""{scoped("s", "Source")} WITH s, coalesce(s.title, s.citation, '') AS name
        RETURN s.uid, name, [s.key] + coalesce(s.url, []),
            coalesce(s.authors, []) + coalesce(toString(s.year), []),
            coalesce(s.citation, '') + ' ' + coalesce(s.journal, '') + ' '
                + coalesce(s.publisher, '')
        ORDER BY toLower(name), s.key"""
    return [IndexEntry(*row) for row in view.read_documentation(query, database)]
