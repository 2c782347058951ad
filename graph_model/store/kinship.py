"""Light reads of a whole database, for checks."""

from cradlegraph.graph_model.records.curation import RECORD_TYPES, RecordKind
from cradlegraph.graph_model.records.kinship import Kin
from cradlegraph.graph_model.records.nomenclatures import ProcessType
from cradlegraph.graph_model.store.view import View, scoped, supplying


def kin_of(view: View, database: str) -> dict[str, Kin]:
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
        found[uid] = Kin(database, key, name, location, is_plant, ProcessType(kind), *about)
    return found


def keys_of(view: View, database: str, kind: RecordKind) -> frozenset[str]:
    query = f"{scoped('n', RECORD_TYPES[kind].__name__)} RETURN collect(n.key)"
    return frozenset(view.read(query, database)[0][0])
