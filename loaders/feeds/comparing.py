"""What a delivered record would change, beyond what importing and publishing change anyway."""

from collections import Counter

from msgspec.structs import fields, replace

from cradlegraph.graph_model.records.curation.kinds import CuratedRecord
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Period, R, Record
from cradlegraph.graph_model.records.reference.flow import Flow

# They describe the inventory itself, so a newer one must not inherit them.
_NOT_KEPT = ("contents", "quantitative_reference")


def undated(process: Process) -> Process:
    """Publishing sets these, and so does many a program each time that it exports."""
    own = replace(process.administration, version="", created="", last_change="")
    return replace(process, administration=own)


def is_same(delivered: CuratedRecord, published: CuratedRecord) -> bool:
    """The two have the same flows where they have the same keys."""
    if not (isinstance(delivered, Process) and isinstance(published, Process)):
        return delivered == published
    one, other = (replace(undated(own), exchanges=()) for own in (delivered, published))
    if one != other:
        return False
    # Causal factors name exchanges by position. Otherwise their order means nothing.
    if any(factor.exchanges for factor in delivered.allocation.factors):
        return delivered.exchanges == published.exchanges
    return Counter(delivered.exchanges) == Counter(published.exchanges)


def overlay_delivered(delivered: Process, published: Process) -> Process:
    """The documentation that a delivery leaves out stays, since a table has little room for it."""
    modelling = _filled(delivered.modelling, published.modelling)
    reviews = dict.fromkeys((*published.modelling.validations, *delivered.modelling.validations))
    return replace(
        delivered,
        technology_names=delivered.technology_names or published.technology_names,
        description=_filled(delivered.description, published.description),
        modelling=replace(modelling, validations=tuple(reviews)),
        administration=_filled(delivered.administration, published.administration),
    )


def _filled(record: R, other: R) -> R:
    changes = {}
    for own in (own for own in fields(record) if own.name not in _NOT_KEPT):
        given, kept = getattr(record, own.name), getattr(other, own.name)
        if isinstance(given, Record) and kept is not None and not isinstance(given, Period):
            changes[own.name] = _filled(given, kept)
        elif given == own.default:
            changes[own.name] = kept
    return replace(record, **changes)


def as_stored(merged: CuratedRecord, stored: CuratedRecord) -> CuratedRecord:
    """A table gives a flow the unit of its first row, which says nothing about the flow."""
    if isinstance(merged, Flow) and isinstance(stored, Flow) and not merged.properties:
        return replace(merged, unit=stored.unit, properties=stored.properties)
    return merged
