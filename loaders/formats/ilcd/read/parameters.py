"""The variable parameters of a process."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.loaders.formats.ilcd import texts
from cradlegraph.loaders.formats.ilcd.supplements import overlaid, supplement
from cradlegraph.loaders.formats.ilcd.uncertainty import (
    VALUES,
    read_uncertainty,
    statement,
    take_statement,
)
from cradlegraph.loaders.formats.ilcd.vocabulary import OPENLCA, OWN
from cradlegraph.loaders.xml.node import Node

SCOPE = f"{OPENLCA}scope"
# Marks a parameter that only holds an exchange's formula, for which ILCD has no other place.
FOR_EXCHANGE = f"{OWN}forExchange"


def read_parameters(root: Node) -> tuple[tuple[Parameter, ...], list[Parameter]]:
    """The process's own parameters, and those of its database."""
    own: list[Parameter] = []
    shared: list[Parameter] = []
    section = texts.at(root, "processInformation/mathematicalRelations")
    for node in section.detach("variableParameter"):
        if not node.peek(FOR_EXCHANGE):
            (shared if node.get(SCOPE) == "global" else own).append(_parameter(node))
    return tuple(own), shared


def _parameter(node: Node) -> Parameter:
    name, value = node.get("name"), texts.number(node, "meanValue")
    more = supplement(node, Parameter)
    spread = more.uncertainty if more else None
    if not (spread and take_statement(node, statement(spread, value or 0, VALUES))):
        is_openlca = bool(node.peek(f"{OPENLCA}uuid"))
        spread = read_uncertainty(node, value, name, VALUES, openlca=is_openlca)
    parameter = Parameter(
        name=name,
        value=value,
        formula=node.child("formula").content(),
        id=node.get(f"{OPENLCA}uuid"),
        description=texts.text(node, "comment"),
    )
    parameter = overlaid(parameter, more)
    return replace(parameter, uncertainty=spread, extras=node.rest() + parameter.extras)
