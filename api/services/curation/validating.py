"""Checking records against a profile."""

from collections.abc import Sequence

from api.services.workspace import View, Workspace
from compute.validation.balances import Balance, energy_balance, mass_balance
from graph_model.records.curation import Curated, Profile
from graph_model.records.finding import Finding
from graph_model.records.nomenclatures import Role
from graph_model.records.problem import Severity
from graph_model.records.process import Process
from graph_model.records.record import Record


class Checks(Record, frozen=True):
    """What the automatic checks say of one record."""

    findings: tuple[Finding, ...] = ()
    """The fields that break a rule, the gravest first."""
    balances: tuple[Balance, ...] = ()
    """For a process, its mass and then its energy balance."""


def check_record(
    workspace: Workspace,
    view: View,
    database: str,
    record: Curated,
    related: Sequence[Curated],
    profile: Profile,
) -> Checks:
    """The record need not be stored. `related` are new records that it refers to."""
    if isinstance(record, Process) and all(e.role is not Role.REFERENCE for e in record.exchanges):
        said = ("It has no reference flow.", "Mark the product that its amounts relate to.")
        return Checks((Finding(Severity.ERROR, "reference_flow", "exchanges", "Exchanges", *said),))
    if isinstance(record, Process):
        return Checks((), (mass_balance(record), energy_balance(record)))
    return Checks()
