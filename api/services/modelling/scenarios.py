"""Saving scenarios, and setting their results beside those of the stored data."""

from pathlib import Path

from cradlegraph.graph_model.records.access import Access
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.choices import Scenario
from cradlegraph.graph_model.store.unversioned import scenarios as store
from cradlegraph.graph_model.store.unversioned.scenarios import scenarios
from cradlegraph.loaders.definitions import choices_from_json, read_definition
from ..calculation.analysis import Analysis, MeasureChoice, analyse
from ..calculation.models import Demand, find_scenario, scenario_model
from ..core.lookup import check_name, choose_database
from ..core.workspace import View, Workspace

__all__ = ["choices_from_json", "find_scenario", "scenarios"]


def read_scenario(path: Path) -> Scenario:
    return read_definition(path, Scenario, name=path.stem)


def save_scenario(workspace: Workspace, database: str | None, scenario: Scenario) -> Scenario:
    """Saves a scenario in place of any of that name, unless its choices cannot be applied."""
    check_name(scenario.name, "scenario")
    workspace.require_writer(choose_database(workspace.view(), database).name)

    def try_choices(view: View) -> None:
        name = choose_database(view, database).name
        scenario_model(workspace, view, name, None, AllocationMethod.DEFAULT, scenario.choices)

    workspace.read(try_choices)
    store.put_scenario(workspace.graph, choose_database(workspace.view(), database), scenario)
    return scenario


def delete_scenario(workspace: Workspace, database: str | None, name: str) -> Scenario:
    state = choose_database(view := workspace.view(), database)
    view.require(state.name, Access.WRITE)
    scenario = find_scenario(view, state.name, name)
    store.delete_scenario(workspace.graph, state, scenario.name)
    return scenario


def before_and_after(
    workspace: Workspace,
    view: View,
    database: str | None,
    reference: str,
    demand: Demand,
    choice: MeasureChoice,
) -> tuple[Analysis, Analysis]:
    after = analyse(workspace, view, database, reference, demand, choice)
    return analyse(
        workspace, view, database, reference, demand.as_stored(), after.measure_choice
    ), after
