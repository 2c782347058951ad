"""Applies a profile's rules to a record."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from msgspec.structs import replace

from cradlegraph.graph_model.records.curation.fields import field_label
from cradlegraph.graph_model.records.curation.kinds import CuratedRecord, Profile
from cradlegraph.graph_model.records.problem import Finding, Severity
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.wording import listed
from . import (
    chemical_equations,
    codes,
    field_formats,
    peers,
    plausibility,
    profile_rules,
    soundness,
)
from .peers import PeerComparison
from .rules import SLIGHT, Breach, Check, Rule, RuleContext

_MODULES = (soundness, plausibility, peers, chemical_equations, codes, field_formats, profile_rules)
_CHECKS = [check for module in _MODULES for check in module.RULES.checks]
RULES = tuple(rule for rule, _, _ in _CHECKS)
_INDEX = re.compile(r"\[(\d+)\]")
_MAX_ALIKE = 3


def field_pattern(path: str) -> str:
    return _INDEX.sub("[]", path)


def _exchange_number(path: str) -> str:
    """Returns the number of the exchange in a field's path. People count from 1."""
    return str(int(_INDEX.findall(path)[0]) + 1)


@cache
def _checks_for(kind: type, profile: Profile) -> list[tuple[Rule, Check[Any]]]:
    return [(rule, check) for rule, on, check in _CHECKS if kind in on and profile in rule.profiles]


def findings_of(subject: CuratedRecord | PeerComparison, context: RuleContext) -> list[Finding]:
    """Applies the profile's rules. A process's findings do not include those of its flows."""
    record = subject if isinstance(subject, Record) else Record()
    kind: type = type(subject)
    findings = []
    for rule, check in _checks_for(kind, context.profile):
        is_strict = context.profile in rule.error_in
        for breach in _condense(check(subject, context)):
            severity = Severity.ERROR if is_strict and not breach.only_warns else Severity.WARNING
            label = breach.label or field_label(record, breach.field)
            cause, remedy, weight = breach.cause, breach.remedy, round(breach.weight, 3)
            finding = Finding(severity, rule.name, breach.field, label, cause, remedy, weight)
            findings.append(finding)
    return findings


def _condense(breaches: Iterable[Breach]) -> Iterator[Breach]:
    """Merges many exchanges with the same fault into one breach, at the worst of them."""
    alike: dict[tuple[str, bool], list[Breach]] = defaultdict(list)
    for breach in breaches:
        alike[field_pattern(breach.field), breach.only_warns].append(breach)
    for (pattern, _), group in alike.items():
        if len(group) <= _MAX_ALIKE or not pattern.startswith("exchanges[]"):
            yield from group
            continue
        worst, *others = sorted(group, key=lambda breach: -breach.weight)
        numbers = dict.fromkeys(_exchange_number(other.field) for other in others)
        cause = f"{worst.cause} So too exchanges {listed(list(numbers), 5)}."
        yield Breach(worst.field, cause, worst.remedy, worst.weight, worst.only_warns, worst.label)


def findings_of_flows(process: Process, context: RuleContext) -> Iterator[tuple[str, Finding]]:
    """Yields each flow's key and findings, placed at the first exchange that has the flow."""
    seen = set()
    for at, exchange in enumerate(process.exchanges):
        if (key := exchange.flow.key) not in seen:
            seen.add(key)
            for finding in findings_of(exchange.flow, context):
                field = f"exchanges[{at}].flow.{finding.field}"
                yield key, replace(finding, field=field, label=field_label(process, field))


def merge_findings(findings: Iterable[Finding]) -> Iterator[Finding]:
    """Merges the slight findings on many flows of one process into one."""
    alike: dict[object, list[Finding]] = defaultdict(list)
    for finding in findings:
        alike[finding.rule, field_pattern(finding.field), finding.severity].append(finding)
    for first, *others in alike.values():
        if len(others) < _MAX_ALIKE or first.weight >= SLIGHT:
            yield from (first, *others)
        else:
            numbers = [_exchange_number(other.field) for other in others]
            cause = f"{first.cause} So too the flows of exchanges {listed(numbers, 5)}."
            yield replace(first, cause=cause)


def rank_findings(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Sorts findings by weight, after those that block a submission."""
    return tuple(sorted(findings, key=lambda f: (f.severity is not Severity.ERROR, -f.weight)))
