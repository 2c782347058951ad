"""Mandatory fields, and the form of dates, addresses, scores and references."""

import re
from collections.abc import Iterator
from datetime import datetime
from itertools import combinations
from operator import attrgetter

from cradlegraph.graph_model.records.curation.fields import words_for
from cradlegraph.graph_model.records.curation.kinds import (
    RECORD_TYPES,
    CuratedRecord,
    Profile,
    RecordKind,
    kind_of,
)
from cradlegraph.graph_model.records.exchange import UNDOCUMENTED, ExchangeDocumentation
from cradlegraph.graph_model.records.nomenclatures import GOAL_SITUATIONS, ProcessType
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Period
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.graph_model.records.reference.technology import Technology, technology_key
from .rules import (
    EVERY,
    PROFILE_NAMES,
    Breach,
    RuleContext,
    RuleSet,
    listed_fields,
    mandatory_fields,
)

RULES = RuleSet()
_PHASES = ("development_date", "early_adoption_date", "mature_date", "phase_out_date")
_ROLES = ("owner_ids", "commissioner_ids", "generator_ids", "documentor_ids")
_DATE = re.compile(r"(\d{4})(?:-(\d\d)(?:-(\d\d)(T.+|Z|[+-]\d\d:\d\d)?)?)?")
_EMAIL = re.compile(r"[^@\s]+@[^@\s.]+(\.[^@\s.]+)+")


def is_stated(value: object) -> bool:
    if isinstance(value, Period):
        return bool(value.start or value.end or value.description.strip())
    return bool(value.strip()) if isinstance(value, str) else value not in (None, ())


def _unstated(record: CuratedRecord, path: str) -> list[str]:
    """Returns the paths that are not filled in, with a position in place of each `[]`."""
    outer, is_list, inner = path.partition("[].")
    value = attrgetter(outer)(record)
    if not is_list:
        return [] if is_stated(value) else [path]
    values = enumerate(map(attrgetter(inner), value))
    return [f"{outer}[{at}].{inner}" for at, item in values if not is_stated(item)]


@RULES.rule("mandatory", *RECORD_TYPES.values(), error_in=EVERY)
def mandatory(record: CuratedRecord, context: RuleContext) -> Iterator[Breach]:
    """The fields that the profile demands are filled in."""
    kind = kind_of(record)
    general = listed_fields(Profile.GENERAL, kind)
    demanded = f"It is missing, and {PROFILE_NAMES[context.profile]} demands it."
    exchanges = enumerate(record.exchanges if isinstance(record, Process) else ())
    unitless = {f"exchanges[{at}].unit" for at, e in exchanges if not e.flow.reference_unit}
    declares_results = isinstance(record, Process) and record.declared_results
    for path in mandatory_fields(context.profile, kind):
        for field in _unstated(record, path):
            if path.startswith("exchanges") and path in general and declares_results:
                continue  # An EPD has its amounts for each module instead.
            if path == "exchanges[].amount":
                cause = "There is no amount, so results leave this exchange out."
                yield Breach(field, cause, "Give one, or remove the exchange.", 0.7)
            elif path == "exchanges[].unit":
                if field not in unitless:  # Those are the flow's fault.
                    yield Breach(field, "There is no unit.", "Give one, such as kg or kWh.", 0.6)
            elif path in general:
                yield Breach(field, f"The {kind} has no {words_for(path)}.", "Give it one.", 0.25)
            else:
                yield Breach(field, demanded, "Fill it in.", 0.1)
    if isinstance(record, Source) and not (record.title or record.citation):
        yield Breach("title", "It has no title or citation.", "Give either.", 0.1)


def exchange_notes(process: Process) -> Iterator[tuple[str, ExchangeDocumentation]]:
    for at, exchange in enumerate(process.exchanges):
        if (notes := exchange.documentation) is not UNDOCUMENTED:
            yield f"exchanges[{at}].documentation", notes


def _periods(process: Process) -> Iterator[tuple[str, Period]]:
    yield "description.time", process.description.time
    if period := process.description.acquisition.collection_period:
        yield "description.acquisition.collection_period", period
    for place, notes in exchange_notes(process):
        if notes.collection_period:
            yield f"{place}.collection_period", notes.collection_period
        if notes.applicable_period:
            yield f"{place}.applicable_period", notes.applicable_period


def _dates(record: Process | Technology) -> Iterator[tuple[str, str]]:
    if isinstance(record, Technology):
        yield from ((name, getattr(record, name)) for name in _PHASES)
        return
    for place, period in _periods(record):
        yield from ((f"{place}.start", period.start), (f"{place}.end", period.end))
    for name in ("created", "completed", "last_change"):
        yield f"administration.{name}", getattr(record.administration, name)
    for at, review in enumerate(record.modelling.validations):
        yield f"modelling.validations[{at}].date", review.date


def _is_date(text: str) -> bool:
    if not (parts := _DATE.fullmatch(text)):
        return False
    time = parts[4] if parts[4] and parts[4].startswith("T") else ""
    try:
        datetime.fromisoformat(f"{parts[1]}-{parts[2] or '01'}-{parts[3] or '01'}{time}")
    except ValueError:
        return False
    return True


def _is_after(first: str, second: str) -> bool:
    """Compares dates as far as both are precise: 2019-03 is not after 2019."""
    shared = min(len(first), len(second), 10)
    return _is_date(first) and _is_date(second) and first[:shared] > second[:shared]


@RULES.rule("date_format", Process, Technology, error_in=EVERY)
def date_format(record: Process | Technology, _: RuleContext) -> Iterator[Breach]:
    """Dates are ISO 8601."""
    for field, text in _dates(record):
        if text and not _is_date(text):
            remedy = "Write it as 2019, 2019-03 or 2019-03-31."
            yield Breach(field, f'"{text}" is not an ISO 8601 date.', remedy, 0.15)


@RULES.rule("date_order", Process, Technology, error_in=EVERY)
def date_order(record: Process | Technology, _: RuleContext) -> Iterator[Breach]:
    """A period ends after it starts, and a technology's phases follow each other."""
    remedy = "Correct one of the two."
    if isinstance(record, Process):
        for place, period in _periods(record):
            if _is_after(period.start, period.end):
                cause = f"It ends in {period.end}, before its start in {period.start}."
                yield Breach(f"{place}.end", cause, remedy, 0.2)
        return
    reported = set()
    for (earlier, first), (later, second) in combinations(_dates(record), 2):
        if _is_after(first, second) and later not in reported:
            reported.add(later)
            cause = f"{second} is before the {words_for(earlier)}, {first}."
            yield Breach(later, cause, remedy, 0.2)


def _percentages(process: Process) -> Iterator[tuple[str, float | None]]:
    yield "description.acquisition.volume_percent", process.description.acquisition.volume_percent
    for at, review in enumerate(process.modelling.validations):
        for name in ("references_checked", "recalculated", "compared_with_published"):
            yield f"modelling.validations[{at}].{name}", getattr(review, name)


@RULES.rule("range", Process, error_in=EVERY)
def in_range(process: Process, _: RuleContext) -> Iterator[Breach]:
    """Percentages lie from 0 to 100, pedigree scores from 1 to 5, and counts are not negative."""
    for field, value in _percentages(process):
        if value is not None and not 0 <= value <= 100:
            yield Breach(field, f"{value:g} is no percentage.", "Give one from 0 to 100.", 0.15)
    if (sites := process.description.acquisition.site_count or 0) < 0:
        field = "description.acquisition.site_count"
        yield Breach(field, f"{sites} is negative.", "Count the sampled sites.", 0.15)
    pedigrees = [(place, notes.pedigree) for place, notes in exchange_notes(process)]
    for place, pedigree in [("modelling", process.modelling.pedigree), *pedigrees]:
        if pedigree and any(s is not None and not 1 <= s <= 5 for s in pedigree.scores):
            cause = "A score is not from 1 to 5."
            has_own_scale = not pedigree.system.startswith("ecoinvent") and bool(pedigree.system)
            remedy = "Score from 1, the best, to 5, or leave it empty."
            yield Breach(f"{place}.pedigree", cause, remedy, 0.15, has_own_scale)


@RULES.rule("field_format", Process, Source, Actor)
def field_format(record: Process | Source | Actor, _: RuleContext) -> Iterator[Breach]:
    """Email addresses, years and goal situations are well formed."""
    if isinstance(record, Actor):
        addresses = map(str.strip, re.split("[;,]", record.email))
        if not all(map(_EMAIL.fullmatch, filter(None, addresses))):
            cause = f'"{record.email}" is not an email address.'
            yield Breach("email", cause, "Write it as name@example.org.")
    elif isinstance(record, Source):
        if record.year is not None and not 1500 <= record.year <= 2200:
            cause = f"{record.year} is not a likely year."
            yield Breach("year", cause, "Give the year of publication, or leave it empty.")
    elif (situation := record.modelling.goal_situation) not in ("", *GOAL_SITUATIONS):
        cause = f'"{situation}" is not one of the ILCD goal situations.'
        yield Breach("modelling.goal_situation", cause, "Choose A, B, C1 or C2.")


def _references(process: Process) -> Iterator[tuple[RecordKind, str, tuple[str, ...]]]:
    yield RecordKind.SOURCE, "modelling.source_ids", process.modelling.source_ids
    publication = process.administration.publication_id
    yield RecordKind.SOURCE, "administration.publication_id", (publication,)
    for role in _ROLES:
        yield RecordKind.ACTOR, f"administration.{role}", getattr(process.administration, role)
    for at, review in enumerate(process.modelling.validations):
        yield RecordKind.ACTOR, f"modelling.validations[{at}].validator_ids", review.validator_ids
    for place, notes in exchange_notes(process):
        yield RecordKind.SOURCE, f"{place}.source_ids", notes.source_ids


@RULES.rule("unknown_reference", Process, error_in=EVERY)
def unknown_reference(process: Process, context: RuleContext) -> Iterator[Breach]:
    """The sources and actors that a process names exist, and its flows' technologies are its
    own.
    """
    if process.type is ProcessType.COMPOSITE:
        return
    for kind, field, keys in _references(process):
        existing = context.existing_keys.get(kind)
        if missing := [key for key in keys if key and existing is not None and key not in existing]:
            cause = f'The database has no {kind} with the id "{missing[0]}".'
            yield Breach(field, cause, f"Choose one that it has, or add the {kind}.", 0.15)
    technologies = set(map(technology_key, process.technology_names))
    for place, notes in exchange_notes(process):
        for name in notes.technology_names:
            if technology_key(name) not in technologies:
                cause = f'"{name}" is not among the technologies of the process.'
                remedy = "Add it to the process, or choose one of those."
                yield Breach(f"{place}.technology_names", cause, remedy, 0.1)
