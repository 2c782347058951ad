"""A saved system's parameters, which keep what a definition cannot state, such as their spreads."""

from msgspec.structs import replace

from cradlegraph.compute.columns import Directory
from cradlegraph.compute.modelling.product_systems import redefinitions
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.choices import Choices
from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.subgraph import SubgraphProcess
from cradlegraph.graph_model.records.system_definition import SystemDefinition
from cradlegraph.graph_model.records.uncertainty import Distribution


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
        old = _revalued(known.get(name.casefold(), Parameter(name)), own.value, given.name)
        parameters.append(replace(old, name=name, formula=own.formula, description=own.description))
    redefined = {(change.process, old.key): old for change, old in of_members.items()}
    changes = []
    for change in given.choices.parameters:
        named = [process.key for process in directory.called(change.process)]
        member = named[0] if len(named) == 1 else change.process
        found = redefined.pop((member, change.name.strip().casefold()), None)
        if found and change.value is not None and not change.formula.strip():
            parameters.append(_revalued(found, change.value, given.name))
        elif found and _varies(found):  # A choice is certain.
            raise _refusal(found, None, given.name)
        else:
            changes.append(change)
    return tuple(parameters), replace(given.choices, parameters=tuple(changes))


def _varies(parameter: Parameter) -> bool:
    spread = parameter.uncertainty
    return spread is not None and spread.distribution is not Distribution.UNKNOWN


def _revalued(old: Parameter, value: float | None, system: str) -> Parameter:
    """It keeps its relative spread, as an amount does. Without a `value` it has a formula."""
    spread = old.uncertainty and old.uncertainty.following(old.value, value)
    if old.uncertainty and not spread:
        raise _refusal(old, value, system)
    return replace(old, value=value, uncertainty=spread)


def _refusal(old: Parameter, value: float | None, system: str) -> InvalidRequestError:
    new = "a formula" if value is None else f"{value:g}"
    return InvalidRequestError(
        f'The parameter "{old.name}" of "{system}" has a spread that cannot be scaled to {new}. '
        "Change it in a scenario or, to drop the spread, save the system once without it."
    )
