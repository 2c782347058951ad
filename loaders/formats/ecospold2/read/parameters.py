"""Parameters of an activity and properties of an exchange."""

from cradlegraph.graph_model.records.parameter import Parameter, Property
from cradlegraph.loaders.formats.ecospold2.read.uncertainty import read_uncertainty
from cradlegraph.loaders.xml.node import Node


def read_parameter(node: Node) -> Parameter:
    label, id, value = node.text("name"), node.get("parameterId"), node.number("amount")
    name = node.get("variableName") or label or id
    uncertainty, pedigree = read_uncertainty(node, value, name)
    return Parameter(
        name=name,
        value=value,
        formula=node.get("mathematicalRelation"),
        id=id,
        label="" if label == name else label,
        unit=node.text("unitName"),
        description=node.text("comment"),
        uncertainty=uncertainty,
        pedigree=pedigree,
        extras=node.rest(),
    )


def read_properties(owner: Node) -> tuple[Property, ...]:
    return tuple([_property(node) for node in owner.detach("property")])


def _property(node: Node) -> Property:
    name, id, amount = node.text("name"), node.get("propertyId"), node.number("amount")
    uncertainty, pedigree = read_uncertainty(node, amount, name or id)
    return Property(
        name=name,
        amount=amount,
        unit=node.text("unitName"),
        id=id,
        variable=node.get("variableName"),
        formula=node.get("mathematicalRelation"),
        comment=node.text("comment"),
        uncertainty=uncertainty,
        pedigree=pedigree,
        extras=node.rest(),
    )
