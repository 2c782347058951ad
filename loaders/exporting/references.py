"""Finds the shared records that an exported process refers to by name."""

import re
from collections.abc import Container, Iterable, Mapping

from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.technology import Technology, technology_key
from cradlegraph.loaders.exporting.collection import Collection


def technologies_of(process: Process, collection: Collection) -> tuple[Technology, ...]:
    return tuple(
        collection.technologies.get(technology_key(name), Technology(name))
        for name in process.technology_names
    )


def used_parameters(
    formulas: Iterable[str], parameters: Mapping[str, Parameter], local_keys: Container[str]
) -> list[Parameter]:
    """Returns the global parameters that the formulas use, directly or through one another."""
    pending = list(formulas)
    used: dict[str, Parameter] = {}
    while pending and parameters:
        for key in re.findall(r"\w+", pending.pop().casefold()):
            if key in parameters and key not in local_keys and key not in used:
                used[key] = parameters[key]
                pending.append(used[key].formula)
    return list(used.values())
