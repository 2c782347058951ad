"""What a delivered record would change, beyond what importing and publishing change anyway."""

from collections import Counter

from msgspec.structs import fields, replace

from cradlegraph.graph_model.records.curation.kinds import CuratedRecord
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Period, R, Record
from cradlegraph.graph_model.records.reference.flow import Flow

# They describe the inventory itself, so a newer one must not inherit them.
_NOT_INHERITED = ("contents", "quantitative_reference")


def without_dates(process: Process) -> Process:
    """Clears the version and dates, which publishing sets, as do many programs on each export."""
    administration = replace(process.administration, version="", created="", last_change="")
    return replace(process, administration=administration)


def is_same(delivered: CuratedRecord, published: CuratedRecord) -> bool:
    """Whether two records agree, given that flows with the same key are the same."""
    if not (isinstance(delivered, Process) and isinstance(published, Process)):
        return delivered == published
    one, other = (
        replace(without_dates(process), exchanges=()) for process in (delivered, published)
    )
    if one != other:
        return False
    # Causal factors name exchanges by position. Otherwise their order means nothing.
    if any(factor.exchanges for factor in delivered.allocation.factors):
        return delivered.exchanges == published.exchanges
    return Counter(delivered.exchanges) == Counter(published.exchanges)


def overlay_delivered(delivered: Process, published: Process) -> Process:
    """Fills a delivery's gaps with the published documentation, for which tables lack room."""
    modelling = _fill_defaults(delivered.modelling, published.modelling)
    reviews = dict.fromkeys((*published.modelling.validations, *delivered.modelling.validations))
    return replace(
        delivered,
        technology_names=delivered.technology_names or published.technology_names,
        description=_fill_defaults(delivered.description, published.description),
        modelling=replace(modelling, validations=tuple(reviews)),
        administration=_fill_defaults(delivered.administration, published.administration),
    )


def _fill_defaults(record: R, other: R) -> R:
    changes = {}
    for field in (field for field in fields(record) if field.name not in _NOT_INHERITED):
        given, inherited = getattr(record, field.name), getattr(other, field.name)
        if isinstance(given, Record) and inherited is not None and not isinstance(given, Period):
            changes[field.name] = _fill_defaults(given, inherited)
        elif given == field.default:
            changes[field.name] = inherited
    return replace(record, **changes)


def with_stored_unit(merged: CuratedRecord, stored: CuratedRecord) -> CuratedRecord:
    """Restores a flow's stored unit, since a table merely gives that of the flow's first row."""
    if isinstance(merged, Flow) and isinstance(stored, Flow) and not merged.properties:
        return replace(merged, unit=stored.unit, properties=stored.properties)
    return merged
