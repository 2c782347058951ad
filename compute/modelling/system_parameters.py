"""A saved system's parameters, which keep what a definition cannot state, such as their spreads."""

from msgspec.structs import replace

from compute.columns import Directory
from compute.modelling.product_systems import redefinitions
from graph_model.records.choices import Choices
from graph_model.records.parameter import Parameter
from graph_model.records.process import Process
from graph_model.records.subgraph import SubgraphProcess
from graph_model.records.system_definition import SystemDefinition


def parameters_and_choices(
    given: SystemDefinition,
    replaced: Process | None,
    members: dict[str, SubgraphProcess],
    directory: Directory,
) -> tuple[tuple[Parameter, ...], Choices]:
    """A member's parameter that the `replaced` system had redefined is given as a choice."""
    shared, of_members, _ = redefinitions(replaced, members) if replaced else ([], {}, [])
    known = {parameter.key: parameter for parameter in shared}
    parameters = []
    for own in given.parameters:
        name = own.name.strip()
        old = _revalued(known.get(name.casefold(), Parameter(name)), own.value)
        parameters.append(replace(old, name=name, formula=own.formula, description=own.description))
    redefined = {(change.process, old.key): old for change, old in of_members.items()}
    changes = []
    for change in given.choices.parameters:
        named = [process.key for process in directory.called(change.process)]
        member = named[0] if len(named) == 1 else change.process
        found = redefined.pop((member, change.name.strip().casefold()), None)
        if found and change.value is not None and not change.formula.strip():
            parameters.append(_revalued(found, change.value))
        else:
            changes.append(change)
    return tuple(parameters), replace(given.choices, parameters=tuple(changes))


def _revalued(old: Parameter, value: float | None) -> Parameter:
    """It keeps its relative spread, as an amount does."""
    spread = old.uncertainty
    if spread and value != old.value:
        spread = spread.scaled(value / old.value) if value and old.value else None
    return replace(old, value=value, uncertainty=spread)
