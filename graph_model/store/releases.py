"""What it takes to match the processes of two databases."""

from cradlegraph.graph_model.records.releases import ReleasedRecord
from cradlegraph.graph_model.store.view import View, scoped


def process_heads(view: View, database: str) -> list[tuple[ReleasedRecord, str, str]]:
    """Each with its uid and its digest."""
    query = f"""{scoped("p", "Process")}
        RETURN [p.key, p.id, p.name, coalesce(p.location, '')], p.uid, p.digest"""
    return [(ReleasedRecord(*head), uid, own) for head, uid, own in view.read(query, database)]
