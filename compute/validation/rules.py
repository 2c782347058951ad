"""What a rule is, and what it may know besides the record that it checks."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from cradlegraph.compute.planning.formulas import Globals
from cradlegraph.graph_model.records.curation.kinds import Profile, RecordKind
from cradlegraph.graph_model.records.record import Record

T = TypeVar("T")
_Profiles = tuple[Profile, ...]
EVERY = tuple(Profile)
# Findings below this weight are summed up where they repeat.
SLIGHT = 0.3


class Rule(Record, frozen=True):
    """One automatic check."""

    name: str
    """Stable for programs."""
    summary: str
    """What it demands."""
    profiles: tuple[Profile, ...]
    """The profiles that apply it."""
    error_in: tuple[Profile, ...]
    """Those in which it can give an error. In the others it only warns."""


@dataclass(frozen=True, slots=True)
class Breach:
    field: str
    cause: str
    remedy: str
    weight: float = 0.05
    only_warns: bool = False  # even where its rule can give an error
    label: str = ""  # where the record is not at hand to make one


@dataclass(frozen=True)
class RuleContext:
    """What a rule knows of the database. References to a kind with no keys are not checked."""

    profile: Profile = Profile.GENERAL
    existing_keys: Mapping[RecordKind, Container[str]] = field(default_factory=dict)
    parameters: Globals = field(default_factory=lambda: Globals({}))
    database: str = ""


Check = Callable[[T, RuleContext], Iterable[Breach]]


class RuleSet:
    """The rules of one module, each with the types of record that it reads."""

    def __init__(self) -> None:
        self.checks: list[tuple[Rule, tuple[type, ...], Check[Any]]] = []

    def rule(
        self, name: str, *on: type, profiles: _Profiles = EVERY, error_in: _Profiles = ()
    ) -> Callable[[Check[T]], Check[T]]:
        """Registers a check as a rule. Its docstring is the summary that users are shown."""

        def add(check: Check[T]) -> Check[T]:
            summary = " ".join((check.__doc__ or "").split())
            errors = tuple(profile for profile in profiles if profile in error_in)
            self.checks.append((Rule(name, summary, profiles, errors), on, check))
            return check

        return add


def figure(value: float) -> str:
    """Formats a number to three significant digits, as a person would write them."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if 1000 <= abs(rounded) < 1e9 else f"{rounded:.3g}"
