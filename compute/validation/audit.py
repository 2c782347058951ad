"""The findings of a whole database: ranked, counted, and summed up where they repeat."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property

from msgspec.structs import replace

from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.curation.fields import field_label
from cradlegraph.graph_model.records.curation.kinds import Profile, RecordKind
from cradlegraph.graph_model.records.problem import Finding, Severity
from cradlegraph.graph_model.records.record import Record
from .checking import RULES, field_pattern
from .rules import SLIGHT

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

    def matches(self, item: RecordFinding) -> bool:
        return (
            self.rule in ("", item.finding.rule)
            and self.severity in (None, item.finding.severity)
            and self.kind in (None, item.record.kind)
            and self.pattern in ("", item.pattern)
        )


def locate_findings(record: CheckedRecord, findings: Iterable[Finding]) -> list[RecordFinding]:
    return [RecordFinding(record, finding, 1, field_pattern(finding.field)) for finding in findings]


def _rank(item: RecordFinding) -> tuple[object, ...]:
    finding, record = item.finding, item.record
    is_slighter = finding.severity is not Severity.ERROR
    return -finding.weight, is_slighter, -item.records, record.name, record.key


class Audit:
    """The ranked findings of a database. `checked` counts the records of each kind."""

    def __init__(
        self, profile: Profile, checked: Mapping[RecordKind, int], findings: Iterable[RecordFinding]
    ) -> None:
        self.profile, self.checked = profile, checked
        self.findings = sorted(findings, key=_rank)

    @cached_property
    def counts(self) -> tuple[RuleCount, ...]:
        """How often each rule is broken, beginning with that of the gravest finding."""
        by_rule: dict[str, list[RecordFinding]] = defaultdict(list)
        for entry in self.findings:
            by_rule[entry.finding.rule].append(entry)
        summaries = {rule.name: rule.summary for rule in RULES}
        counts = []
        for rule, group in by_rule.items():
            errors = sum(item.finding.severity is Severity.ERROR for item in group)
            warnings = len(group) - errors
            counts.append(RuleCount(rule, summaries[rule], errors, warnings, _count_records(group)))
        return tuple(counts)

    @cached_property
    def _summed_up(self) -> list[RecordFinding]:
        alike: dict[tuple[object, ...], list[RecordFinding]] = defaultdict(list)
        for item in self.findings:
            what = (item.record.kind, item.finding.rule, item.finding.severity, item.pattern)
            alike[(*what, item.finding.weight < SLIGHT)].append(item)
        summed = []
        for group in alike.values():
            first, count = group[0], _count_records(group)
            is_usual = first.finding.weight < SLIGHT or 2 * count > self.checked[first.record.kind]
            if count >= _MANY and is_usual:
                label = field_label(Record(), first.pattern.replace("[]", ""))
                finding = replace(first.finding, label=label)
                summed.append(replace(first, finding=finding, records=count))
            else:
                summed += _merge_compartments(group)
        return sorted(summed, key=_rank)

    def select(self, wanted: Selection) -> list[RecordFinding]:
        """Returns the wanted findings, summed up unless they are of one rule on one field."""
        wanted.check()
        summed = list(filter(wanted.matches, self._summed_up))
        is_narrow = len({(item.finding.rule, item.pattern) for item in summed}) == 1
        if wanted.each or (is_narrow and wanted.rule):
            return list(filter(wanted.matches, self.findings))
        return summed


def _count_records(findings: Sequence[RecordFinding]) -> int:
    return len({(item.record.kind, item.record.key) for item in findings})


def _merge_compartments(group: Sequence[RecordFinding]) -> list[RecordFinding]:
    """Merges the findings on one substance, which has a flow for each compartment."""
    if group[0].record.kind is not RecordKind.FLOW:
        return list(group)
    by_substance: dict[tuple[str, str], list[RecordFinding]] = defaultdict(list)
    for item in group:
        by_substance[item.record.name, item.finding.cause].append(item)
    return [replace(item[0], records=len(item)) for item in by_substance.values()]
