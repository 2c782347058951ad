"""Reads the distributions and pedigrees of exchanges."""

from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import msgspec

from cradlegraph.graph_model.records.exchange import ExchangeDocumentation
from cradlegraph.graph_model.records.study.sampling import Stated
from cradlegraph.graph_model.records.uncertainty import Distribution, Pedigree, Uncertainty
from ..revisions.view import View

_DOCUMENTATION = msgspec.json.Decoder(ExchangeDocumentation)
_UNUSABLE = (Distribution.UNKNOWN, Distribution.OTHER)
# Documentation is long, and its pedigree is needed only where there is no usable distribution.
_EXCHANGES = """UNWIND $uids AS uid MATCH (p:Cradlegraph {uid: uid})
    RETURN uid, [x IN [(p)-[r:EXCHANGE]->()
        | [r {.position, .amount, .uncertainty, .is_infrastructure}, r]]
        | [x[0].position, x[0].amount, x[0].uncertainty, x[0].is_infrastructure,
            CASE WHEN x[0].uncertainty IS NULL OR x[0].uncertainty IN $unusable
                THEN x[1].documentation END]]"""


def exchange_pedigree(documentation: str | None) -> Pedigree | None:
    return _DOCUMENTATION.decode(documentation).pedigree if documentation else None


@lru_cache(maxsize=65536)
def _stated(uncertainty: str | None, pedigree: Pedigree | None, is_infrastructure: bool) -> Stated:
    """Cached, so that equal values are one object, which sampling can compare by identity."""
    decoded = msgspec.json.decode(uncertainty, type=Uncertainty) if uncertainty else None
    return Stated(decoded, pedigree, is_infrastructure)


def _is_unusable(uncertainty: str | None) -> bool:
    decoded = _stated(uncertainty, None, False).uncertainty
    return decoded is not None and decoded.distribution in _UNUSABLE


def exchange_distributions(
    view: View, database: str, uids: Sequence[str]
) -> dict[str, dict[int, tuple[float, Stated]]]:
    """Returns the amount and the distribution or pedigree of each exchange that has either.

    They are by the uid of the process, and then by position.
    """

    def read(uids: Sequence[str], unusable: set[str]) -> dict[str, list[list[Any]]]:
        rows = view.read(_EXCHANGES, database, uids=uids, unusable=list(unusable))
        return {row[0]: row[1] for row in rows}

    exchanges = read(uids, set())
    # Only decoding shows that a distribution is unusable, so those processes are read again.
    unusable = set(filter(_is_unusable, {row[2] for rows in exchanges.values() for row in rows}))
    if again := [uid for uid, rows in exchanges.items() if any(row[2] in unusable for row in rows)]:
        exchanges |= read(again, unusable)
    return {
        uid: {
            position: (amount or 0.0, _stated(uncertainty, pedigree, bool(is_infrastructure)))
            for position, amount, uncertainty, is_infrastructure, documentation in rows
            if (pedigree := exchange_pedigree(documentation)) or uncertainty
        }
        for uid, rows in exchanges.items()
    }
