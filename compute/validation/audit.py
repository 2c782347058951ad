"""The findings of a whole database: ranked, counted, and summed up where they repeat."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from msgspec.structs import replace

from cradlegraph.compute.validation.checking import RULES, field_pattern
from cradlegraph.compute.validation.rules import SLIGHT
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.curation.fields import field_label
from cradlegraph.graph_model.records.curation.kinds import Profile, RecordKind
from cradlegraph.graph_model.records.problem import Finding, Severity
from cradlegraph.graph_model.records.record import Record

# Slight findings are summed up once so many records have them.
_MANY = 20


class CheckedRecord(Record, frozen=True):
    """The record that a finding is about."""

    kind: RecordKind
    """Its kind."""
    key: str
    """What identifies it in its database."""
    name: str
    """Its name."""
    detail: str = ""
    """What tells it from its namesakes: a process's location, or a flow's compartment."""


class RecordFinding(Record, frozen=True):
    """A finding in a database."""

    record: CheckedRecord
    """Where it was found."""
    finding: Finding
    """What was found."""
    records: int = 1
    """How many records it stands for. Over 1, it is the gravest of many alike, summed up."""
    pattern: str = ""
    """Its field with no positions, such as exchanges[].amount. With its rule, it lists them all."""


class RuleCount(Record, frozen=True):
    """How often a rule is broken."""

    rule: str
    """The rule's name."""
    summary: str
    """What it demands."""
    errors: int
    """How many errors it gives."""
    warnings: int
    """How many warnings it gives."""
    records: int
    """How many records have them."""


class Selection(Record, frozen=True):
    rule: str = ""
    severity: Severity | None = None
    kind: RecordKind | None = None
    pattern: str = ""
    each: bool = False

    def check(self) -> None:
        if self.rule and self.rule not in (names := sorted(rule.name for rule in RULES)):
            raise InvalidRequestError(
                f'There is no rule "{self.rule}". Choose among {", ".join(names)}.'
            )

    def holds(self, found: RecordFinding) -> bool:
        return (
            self.rule in ("", found.finding.rule)
            and self.severity in (None, found.finding.severity)
            and self.kind in (None, found.record.kind)
            and self.pattern in ("", found.pattern)
        )


def placed(record: CheckedRecord, findings: Iterable[Finding]) -> list[RecordFinding]:
    return [RecordFinding(record, own, 1, field_pattern(own.field)) for own in findings]


def _rank(found: RecordFinding) -> tuple[object, ...]:
    finding, record = found.finding, found.record
    is_slighter = finding.severity is not Severity.ERROR
    return -finding.weight, is_slighter, -found.records, record.name, record.key


class Audit:
    """`checked` counts the records of each kind."""

    def __init__(
        self, profile: Profile, checked: Mapping[RecordKind, int], found: Iterable[RecordFinding]
    ) -> None:
        self.profile, self.checked = profile, checked
        self.findings = sorted(found, key=_rank)

    @cached_property
    def counts(self) -> tuple[RuleCount, ...]:
        """The rule with the gravest finding first."""
        by_rule: dict[str, list[RecordFinding]] = defaultdict(list)
        for own in self.findings:
            by_rule[own.finding.rule].append(own)
        summaries = {rule.name: rule.summary for rule in RULES}
        counts = []
        for rule, group in by_rule.items():
            errors = sum(item.finding.severity is Severity.ERROR for item in group)
            warnings = len(group) - errors
            counts.append(RuleCount(rule, summaries[rule], errors, warnings, _records(group)))
        return tuple(counts)

    @cached_property
    def _summed_up(self) -> list[RecordFinding]:
        alike: dict[tuple[object, ...], list[RecordFinding]] = defaultdict(list)
        for own in self.findings:
            what = (own.record.kind, own.finding.rule, own.finding.severity, own.pattern)
            alike[(*what, own.finding.weight < SLIGHT)].append(own)
        found = []
        for group in alike.values():
            first, count = group[0], _records(group)
            is_usual = first.finding.weight < SLIGHT or 2 * count > self.checked[first.record.kind]
            if count >= _MANY and is_usual:
                label = field_label(Record(), first.pattern.replace("[]", ""))
                finding = replace(first.finding, label=label)
                found.append(replace(first, finding=finding, records=count))
            else:
                found += _without_twins(group)
        return sorted(found, key=_rank)

    def select(self, wanted: Selection) -> list[RecordFinding]:
        """Nothing is summed up once it is down to one rule on one field."""
        wanted.check()
        summed = list(filter(wanted.holds, self._summed_up))
        is_narrow = len({(own.finding.rule, own.pattern) for own in summed}) == 1
        if wanted.each or (is_narrow and wanted.rule):
            return list(filter(wanted.holds, self.findings))
        return summed


def _records(found: Sequence[RecordFinding]) -> int:
    return len({(own.record.kind, own.record.key) for own in found})


def _without_twins(group: Sequence[RecordFinding]) -> list[RecordFinding]:
    """A substance has a flow for each compartment, all with the same fault."""
    if group[0].record.kind is not RecordKind.FLOW:
        return list(group)
    flow_aliases: dict[tuple[str, str], list[RecordFinding]] = defaultdict(list)
    for own in group:
        flow_aliases[own.record.name, own.finding.cause].append(own)
    return [replace(own[0], records=len(own)) for own in flow_aliases.values()]
