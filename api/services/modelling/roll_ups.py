"""Storing a supply chain as one process, and making it again when it is stale."""

from datetime import UTC, datetime

from msgspec.structs import replace

from cradlegraph.api.services.calculation.models import StoredLibrary, find_scenario, scenario_model
from cradlegraph.api.services.core.databases import check_name, choose_database
from cradlegraph.api.services.core.lookup import Node, find_all, find_with_backgrounds, only
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.modelling.derived_processes import (
    find_derived,
    key_for,
    store_derived,
    unused_name,
)
from cradlegraph.compute.calculation.demand import choose_column
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.modelling.definitions import MOST_LINKED
from cradlegraph.compute.modelling.product_systems import stored_flows
from cradlegraph.compute.modelling.roll_up import Summed, roll_up
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
    TechnologyDescription,
)
from cradlegraph.graph_model.records.nomenclatures import (
    Aggregation,
    AllocationMethod,
    Format,
    ProcessType,
)
from cradlegraph.graph_model.records.process import Process, process_label
from cradlegraph.graph_model.records.study.contents import ProcessContents, RollUp, RollUpRecipe
from cradlegraph.graph_model.store import derived_processes
from cradlegraph.graph_model.store.derived_processes import (
    WITH_ALL,
    WITH_PARAMETERS,
    fingerprint,
    stale_derived,
)
from cradlegraph.graph_model.store.read import browsing


def roll_up_of(process: Process) -> RollUp | None:
    stored = process.description.technology.contents
    return stored.roll_up if stored else None


def why_stale(view: View, process: Node[Process]) -> str | None:
    """Of a roll-up or an average."""
    own = process.record.description.technology.contents
    if not (stored := own and own.derived):
        return None
    return stale_derived(view, {process.uid: (process.database, stored)}).get(process.uid)


def systems_and_roll_ups(
    view: View, database: str | None
) -> list[tuple[Node[Process], str | None]]:
    """By name, each with the reason if it is stale."""
    name = choose_database(view, database).name
    nodes = browsing.nodes(view, name, Process, derived_processes.with_contents(view, name))
    own = [n for n in nodes if n.record.type is ProcessType.COMPOSITE or roll_up_of(n.record)]
    return [(node, why_stale(view, node)) for node in sorted(own, key=lambda n: n.record.name)]


def save_roll_up(
    workspace: Workspace,
    database: str | None,
    recipe: RollUpRecipe,
    name: str | None = None,
    scenario: str | None = None,
    reason: str = "",
) -> Node[Process]:
    """In place of any roll-up of that name. A saved scenario's choices are copied into it."""
    into = choose_database(view := workspace.view(), database).name
    if name is not None:
        check_name(name, "roll-up")
    if scenario:
        saved = find_scenario(view, into, scenario).choices
        recipe = replace(recipe, choices=saved.then(recipe.choices))
    return _store(workspace, into, recipe, name, None, reason)


def refresh_roll_ups(
    workspace: Workspace, database: str | None, reference: str | None = None, reason: str = ""
) -> list[Node[Process]]:
    """The one that is named or else every stale one, those within others first."""
    name = choose_database(workspace.view(), database).name
    workspace.require_writer(name)
    if reference is not None:
        found = find_all(workspace.view(), name, Process, reference)
        if not (found := [node for node in found if roll_up_of(node.record)]):
            raise InvalidRequestError(f'"{reference}" is no roll-up. Name one, or none for all.')
        return [_refresh(workspace, only(found, reference), reason)]
    done: dict[str, Node[Process]] = {}
    while waiting := workspace.read(lambda view: _stale(view, name, done)):
        done[waiting[0].key] = _refresh(workspace, waiting[0], reason)
    return list(done.values())


def _stale(view: View, database: str, done: dict[str, Node[Process]]) -> list[Node[Process]]:
    stale = [n for n, why in systems_and_roll_ups(view, database) if why and n.key not in done]
    keys = {node.key for node in stale}

    def rests_on_others(node: Node[Process]) -> bool:
        stored = node.record.description.technology.contents
        return bool(stored and keys.intersection(stored.members))

    return sorted(stale, key=rests_on_others)


def _refresh(workspace: Workspace, node: Node[Process], reason: str) -> Node[Process]:
    stored = roll_up_of(node.record)
    assert stored
    return _store(workspace, node.database, stored.recipe, node.record.name, node.key, reason)


def _store(
    workspace: Workspace,
    database: str,
    recipe: RollUpRecipe,
    name: str | None,
    key: str | None,
    reason: str,
) -> Node[Process]:
    reason = reason.strip() or "Rolled up a chain"
    return store_derived(
        workspace, database, lambda v: _rolled_up(workspace, v, database, recipe, name, key), reason
    )


def _rolled_up(
    workspace: Workspace,
    view: View,
    database: str,
    recipe: RollUpRecipe,
    name: str | None,
    key: str | None,
) -> Process:
    source = find_with_backgrounds(view, database, recipe.process, recipe.product or None)
    solved = scenario_model(workspace, view, database, source, recipe.allocation, recipe.choices)
    root = choose_column(solved, source.uid, recipe.product or None)
    summed, column = roll_up(solved, root, recipe), solved.columns[root]
    is_whole = not any(exchange.provider_id for exchange in summed.exchanges)
    scope = "Cradle to gate" if is_whole else "Gate to gate"
    own_name = source.record.name + f": {column.flow.name}" * (not column.product.is_reference)
    recipe = replace(recipe, process=source.key, product=column.flow.key if recipe.product else "")
    if not name:  # Then it replaces only a roll-up that was made in the very same way.
        others = find_derived(view, database)
        same = [p for p in others if (made := roll_up_of(p)) and made.recipe == recipe]
        name = same[0].name if same else unused_name(view, database, f"{own_name}, {scope.lower()}")
        key = same[0].key if same else None
    key = key or key_for(view, database, name, "roll-up", roll_up_of)
    members = {own.process.key: own.process.stored_uid for own in summed.inside}
    if key in members or any(exchange.provider_id == key for exchange in summed.exchanges):
        raise InvalidRequestError(
            f'"{name}" is in the chain that it would stand for. Give the new roll-up another name.'
        )
    is_modelled = bool(solved.model.changes or solved.model.required)
    linked = list(members.values()) if len(members) <= MOST_LINKED and not is_modelled else []
    covers = WITH_PARAMETERS * is_modelled + WITH_ALL * summed.rests_on_others
    stored = ProcessContents(
        members=tuple(members),
        flows=tuple(stored_flows(StoredLibrary(view, database).processes(linked))),
        reference_process=source.key,
        roll_up=RollUp(
            recipe,
            fingerprint(view, database, list(members), covers),
            summed.gaps,
            summed.is_incomplete,
        ),
    )
    return Process(
        key,
        key,
        name,
        Format.NATIVE,
        source.record.location,
        ProcessType.AGGREGATED if is_whole else ProcessType.PARTLY_AGGREGATED,
        source.record.is_infrastructure,
        summed.exchanges,
        technology_names=source.record.technology_names,
        description=_description(source.record, scope, stored),
        modelling=_modelling(source.record, solved, summed),
        administration=Administration(created=datetime.now(UTC).date().isoformat()),
    )


def _description(source: Process, scope: str, stored: ProcessContents) -> ProcessDescription:
    about, label = source.description, process_label(source.name, source.location, source.id)
    summary = f"The sum of {len(stored.members):,} processes in the supply chain of {label}."
    return ProcessDescription(
        comment=f"{summary}\n{about.comment}".strip(),
        classifications=about.classifications,
        technical_scope=scope,
        aggregation=Aggregation.VERTICAL,
        technology=TechnologyDescription(about.technology.summary, contents=stored),
        time=about.time,
        geography=about.geography,
    )


def _modelling(source: Process, solved: SolvedModel, summed: Summed) -> Modelling:
    is_own = solved.allocation is AllocationMethod.DEFAULT
    method = "its own method" if is_own else f"the method {solved.allocation}"
    inside = {column.key for column in summed.inside}
    changes = [
        change.description
        for change, columns in solved.model.changes
        if any(solved.columns[k].key in inside for k in columns)
    ]
    return Modelling(
        intended_application=source.modelling.intended_application,
        data_treatment="\n".join(changes),
        completeness="\n".join(summed.gaps),
        allocation_explanation=f"Each multi-output process in the chain is allocated by {method}.",
    )
