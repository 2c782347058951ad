"""Evaluates parameters and formulas, and checks them against the stored values."""

from collections.abc import Sequence

from cradlegraph.compute.planning.formula_checks import (
    CheckedValue,
    Formulas,
    checked_formulas,
    checked_globals,
)
from cradlegraph.compute.planning.formulas import Globals
from cradlegraph.graph_model.store.read import extraction
from ..core.lookup import choose_database, find_process
from ..core.workspace import View

__all__ = ["CheckedValue", "Formulas"]


def global_parameters(view: View, database: str) -> list[CheckedValue]:
    return checked_globals(Globals(extraction.parameters(view, database)), database)


def formulas_of(view: View, database: str, uids: Sequence[str]) -> dict[str, Formulas]:
    processes = extraction.processes_as_stored(view, database, list(uids))
    keys = {
        p.exchanges[position].flow
        for p in processes
        for position, _ in p.calculation_inputs.formulas
    }
    flows = extraction.flows(view, database, list(keys))
    parameters = Globals(extraction.parameters(view, database))
    return {process.uid: checked_formulas(process, flows, parameters) for process in processes}


def doubtful_formulas(view: View, database: str) -> list[Formulas]:
    """Lists the processes with a formula that has a fault or disagrees with its stored value."""
    by_uid = formulas_of(view, database, extraction.with_calculation_inputs(view, database))
    return [formulas for formulas in by_uid.values() if formulas.doubtful]


def find_formulas(
    view: View, database: str | None, reference: str | None
) -> tuple[list[CheckedValue], list[Formulas]]:
    """Returns the global parameters with one process's formulas, or else with all in doubt."""
    name = choose_database(view, database).name
    if reference is None:
        return global_parameters(view, name), doubtful_formulas(view, name)
    [formulas] = formulas_of(view, name, [find_process(view, name, reference, None).uid]).values()
    return list(formulas.global_parameters), [formulas]
