"""The variable parameters of a process."""

from msgspec.structs import replace

from cradlegraph.graph_model.records.parameter import Parameter
from cradlegraph.loaders.formats.ilcd import texts
from cradlegraph.loaders.formats.ilcd.supplements import overlay, read_supplement
from cradlegraph.loaders.formats.ilcd.uncertainty import (
    VALUES,
    distribution_elements,
    read_uncertainty,
    take_if_unchanged,
)
from cradlegraph.loaders.formats.ilcd.vocabulary import CRADLEGRAPH, OPENLCA
from cradlegraph.loaders.xml.node import Node

SCOPE = f"{OPENLCA}scope"
# Marks a parameter that only holds an exchange's formula, for which ILCD has no other place.
FOR_EXCHANGE = f"{CRADLEGRAPH}forExchange"


def read_parameters(root: Node) -> tuple[tuple[Parameter, ...], list[Parameter]]:
    """Returns the process's own parameters, and those of its database."""
    local: list[Parameter] = []
    shared: list[Parameter] = []
    section = texts.at(root, "processInformation/mathematicalRelations")
    for node in section.detach("variableParameter"):
        if not node.peek(FOR_EXCHANGE):
            (shared if node.get(SCOPE) == "global" else local).append(_parameter(node))
    return tuple(local), shared


def _parameter(node: Node) -> Parameter:
    name, value = node.get("name"), texts.number(node, "meanValue")
    supplement = read_supplement(node, Parameter)
    uncertainty = supplement.uncertainty if supplement else None
    if not (
        uncertainty
        and take_if_unchanged(node, distribution_elements(uncertainty, value or 0, VALUES))
    ):
        is_openlca = bool(node.peek(f"{OPENLCA}uuid"))
        uncertainty = read_uncertainty(node, value, name, VALUES, openlca=is_openlca)
    parameter = Parameter(
        name=name,
        value=value,
        formula=node.child("formula").content(),
        id=node.get(f"{OPENLCA}uuid"),
        description=texts.text(node, "comment"),
    )
    parameter = overlay(parameter, supplement)
    return replace(parameter, uncertainty=uncertainty, extras=node.rest() + parameter.extras)
