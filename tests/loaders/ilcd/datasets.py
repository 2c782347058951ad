"""Small ILCD datasets as text, and what reading them gives."""

import uuid
from dataclasses import dataclass

from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.loaders import registry
from cradlegraph.loaders.common.reading import Dataset

MASS = "93a60a56-a3c8-11da-a746-0800200b9a66"
AIR = ("Emissions", "Emissions to air", "Emissions to air, unspecified")
_SPACES = (
    'xmlns:c="http://lca.jrc.it/ILCD/Common" xmlns:olca="http://openlca.org/ilcd-extensions" '
    'xmlns:epd="http://www.iai.kit.edu/EPD/2013"'
)


def uid(name):
    return str(uuid.uuid5(uuid.NAMESPACE_OID, name))


def tags(**values):
    return "".join(f"<{tag}>{text}</{tag}>" for tag, text in values.items() if text is not None)


def _root(tag, space, body):
    return f'<{tag} xmlns="http://lca.jrc.it/ILCD/{space}" {_SPACES} version="1.1">{body}</{tag}>'


def _version(version):
    stated = f"<c:dataSetVersion>{version}</c:dataSetVersion>"
    return tags(administrativeInformation=tags(publicationAndOwnership=stated))


def _identity(name, more=""):
    return tags(dataSetInformation=f"<c:UUID>{uid(name)}</c:UUID>{more}")


def refer(tag, name, description=None):
    inner = f"<c:shortDescription>{description or name}</c:shortDescription>"
    return f'<{tag} refObjectId="{uid(name)}">{inner}</{tag}>'


def unit_group(name, **sizes):
    units = "".join(
        f'<unit dataSetInternalID="{k}" olca:unitId="{u}">{tags(name=u, meanValue=size)}</unit>'
        for k, (u, size) in enumerate(sizes.items())
    )
    first = tags(quantitativeReference=tags(referenceToReferenceUnit=0))
    body = tags(unitGroupInformation=_identity(name) + first, units=units)
    return _root("unitGroupDataSet", "UnitGroup", body)


def flow_property(name, group):
    reference = tags(quantitativeReference=refer("referenceToReferenceUnitGroup", group))
    body = tags(flowPropertiesInformation=_identity(name) + reference)
    return _root("flowPropertyDataSet", "FlowProperty", body)


def flow(name, kind="Product", properties=None, version="01.00.000"):
    levels = "".join(f'<c:category level="{k}">{text}</c:category>' for k, text in enumerate(AIR))
    path = f"<c:elementaryFlowCategorization>{levels}</c:elementaryFlowCategorization>"
    more = tags(
        name=tags(baseName=name), classificationInformation=path if kind == "Elementary" else None
    )
    entries = "".join(
        f'<flowProperty dataSetInternalID="{k}"><referenceToFlowPropertyDataSet '
        f'refObjectId="{flow_id}"/>{tags(meanValue=value)}</flowProperty>'
        for k, (flow_id, value) in enumerate((properties or {MASS: 1}).items())
    )
    first = tags(quantitativeReference=tags(referenceToReferenceFlowProperty=0))
    body = tags(
        flowInformation=_identity(name, more) + first,
        modellingAndValidation=tags(LCIMethod=tags(typeOfDataSet=f"{kind} flow")),
    )
    return _root("flowDataSet", "Flow", body + _version(version) + tags(flowProperties=entries))


def exchange(name, direction, amount, more="", attributes="", description=None):
    body = refer("referenceToFlowDataSet", name, description)
    body += tags(exchangeDirection=direction, meanAmount=amount) + more
    return f'<exchange dataSetInternalID="#" {attributes}>{body}</exchange>'


def shares(**percent):
    """Keys such as `to0` name the co-product's position."""
    entries = (
        f'<allocation internalReferenceToCoProduct="{to[2:]}" allocatedFraction="{share}"/>'
        for to, share in percent.items()
    )
    return tags(allocations="".join(entries))


def process(
    name, *exchanges, references=(0,), identity="", info="", modelling="", after="", version="01.00"
):
    numbered = "".join(text.replace('"#"', f'"{k}"') for k, text in enumerate(exchanges))
    named = "".join(tags(referenceToReferenceFlow=k) for k in references)
    information = _identity(name, identity or tags(name=tags(baseName=name)))
    information += tags(quantitativeReference=named) + info
    body = tags(processInformation=information, modellingAndValidation=modelling)
    body += _version(version) + tags(exchanges=numbered) + after
    return _root("processDataSet", "Process", body)


def factor(name, value, description=None, direction="Output", location=None):
    inner = tags(location=location, exchangeDirection=direction, meanValue=value)
    return tags(factor=refer("referenceToFlowDataSet", name, description) + inner)


def method(name, *factors):
    information = _identity(name, f"<c:name>{name}</c:name>{tags(methodology='Paper')}")
    information += tags(quantitativeReference=refer("referenceQuantity", "q", "kg CO2 eq"))
    body = tags(LCIAMethodInformation=information, characterisationFactors="".join(factors))
    return _root("LCIAMethodDataSet", "LCIAMethod", body)


@dataclass
class Read:
    readings: list

    def of(self, kind):
        records = (r.record if isinstance(r, Dataset) else r for r in self.readings)
        return [record for record in records if isinstance(record, kind)]

    @property
    def codes(self):
        return sorted(problem.code for problem in self.of(Problem))


def save(folder, *texts):
    folder.mkdir(exist_ok=True)
    for number, text in enumerate(texts):
        (folder / f"{number}.xml").write_text(text, encoding="utf-8")
    return folder


def read(*paths):
    return Read(list(registry.read(paths)))
