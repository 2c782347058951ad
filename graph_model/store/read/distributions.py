"""The distributions and pedigrees of exchanges."""

from collections.abc import Sequence
from functools import lru_cache

import msgspec

from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.study.sampling import Stated
from cradlegraph.graph_model.records.uncertainty import Pedigree, Uncertainty
from cradlegraph.graph_model.store.revisions.view import View


class _Documentation(Record, frozen=True):
    pedigree: Pedigree | None = None


@lru_cache(maxsize=65536)
def _stated(uncertainty: str | None, documentation: str | None, is_plant: bool | None) -> Stated:
    spread = msgspec.json.decode(uncertainty, type=Uncertainty) if uncertainty else None
    notes = msgspec.json.decode(documentation or "{}", type=_Documentation)
    return Stated(spread, notes.pedigree, bool(is_plant))


def exchange_distributions(
    view: View, database: str, uids: Sequence[str]
) -> dict[str, dict[int, tuple[float, Stated]]]:
    """For each process, by position: the stored amount and what is stated, where anything is."""
    # Documentation is long, and is needed only where there is no distribution.
    query = """UNWIND $uids AS uid MATCH (p:Cradlegraph {uid: uid})
        RETURN uid, [x IN [(p)-[r:EXCHANGE]->()
            | [r {.position, .amount, .uncertainty, .is_infrastructure}, r]]
            | [x[0].position, x[0].amount, x[0].uncertainty, CASE
                WHEN x[0].uncertainty IS NOT NULL AND NOT x[0].uncertainty CONTAINS '"unknown"'
                    AND NOT x[0].uncertainty CONTAINS '"other"' THEN null
                WHEN x[1].documentation CONTAINS '"pedigree"' THEN x[1].documentation END,
                x[0].is_infrastructure]]"""
    return {
        uid: {row[0]: (row[1] or 0.0, _stated(*row[2:])) for row in rows if row[2] or row[3]}
        for uid, rows in view.read(query, database, uids=uids)
    }
