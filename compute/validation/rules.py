"""What a rule is, what it knows besides its record, and the fields that each profile demands."""

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, TypeVar

from cradlegraph.graph_model.records.curation.kinds import Profile, RecordKind
from cradlegraph.graph_model.records.record import Record
from ..planning.formulas import Globals

T = TypeVar("T")
_Profiles = tuple[Profile, ...]
EVERY = tuple(Profile)
# Findings below this weight are summed up where they repeat.
SLIGHT = 0.3
PROFILE_NAMES = {
    Profile.GENERAL: "Cradlegraph",
    Profile.US_LCI: "US LCI",
    Profile.COMMONS: "the Federal LCA Commons",
    Profile.ISO_14048: "ISO/TS 14048, as CPM applies it,",
    Profile.ECOINVENT: "ecoinvent",
}
_MANDATORY = {
    Profile.GENERAL: {
        RecordKind.PROCESS: "name exchanges[].amount exchanges[].unit",
        RecordKind.FLOW: "name",
        RecordKind.TECHNOLOGY: "name",
        RecordKind.ACTOR: "name",
    },
    Profile.US_LCI: {
        RecordKind.PROCESS: """
            location technology_names description.technical_scope description.stages
            description.is_full_stage description.aggregation description.technology.content
            administration.generator_ids exchanges[].documentation.data_source
            exchanges[].documentation.collection_period exchanges[].documentation.applicable_period
            exchanges[].documentation.technical_coverage""",
        RecordKind.TECHNOLOGY: "description group",
        RecordKind.ACTOR: "address email telephone",
    },
    Profile.COMMONS: {
        RecordKind.PROCESS: """
            location description.classifications description.time.start description.time.end
            description.time.description description.geography.description
            description.technology.content description.acquisition.sampling_procedure
            description.acquisition.collection_period modelling.pedigree
            modelling.intended_application modelling.lci_method modelling.constants
            modelling.completeness modelling.data_treatment modelling.source_ids
            administration.owner_ids administration.generator_ids administration.documentor_ids
            administration.publication_id"""
    },
    Profile.ISO_14048: {
        RecordKind.PROCESS: """
            location description.classifications description.technical_scope
            description.technology.summary description.technology.content
            description.geography.description modelling.intended_application modelling.source_ids
            modelling.excluded_elementary_flows modelling.excluded_product_flows
            modelling.externalised_processes modelling.quality_statement
            administration.registration_authority administration.commissioner_ids
            administration.generator_ids administration.documentor_ids administration.completed
            administration.access_restrictions""",
        RecordKind.ACTOR: "address email telephone",
    },
    Profile.ECOINVENT: {
        RecordKind.PROCESS: """
            location description.classifications description.time.start description.time.end
            modelling.source_ids administration.generator_ids administration.documentor_ids""",
        RecordKind.SOURCE: "title authors year place",
        RecordKind.ACTOR: "address country",
    },
}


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


def listed_fields(profile: Profile, kind: RecordKind) -> tuple[str, ...]:
    return tuple(_MANDATORY[profile].get(kind, "").split())


def mandatory_fields(profile: Profile, kind: RecordKind) -> tuple[str, ...]:
    """Returns the fields that are always due, with GENERAL's. Others have rules of their own."""
    general = listed_fields(Profile.GENERAL, kind)
    return tuple(dict.fromkeys(general + listed_fields(profile, kind)))
