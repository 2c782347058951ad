"""Small processes for the checks, and the diesel generator of the US LCI requirements (4.4)."""

from msgspec.structs import replace

from cradlegraph.compute.validation.checking import findings_of, findings_of_flows
from cradlegraph.compute.validation.rules import RuleContext
from cradlegraph.graph_model.records.curation.kinds import Profile
from cradlegraph.graph_model.records.documentation import ProcessDescription, TechnologyDescription
from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Format, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import parse_unit

IN, OUT = Direction.INPUT, Direction.OUTPUT


def _row(role, direction, kind, /, **fixed):
    def make(name, amount, unit="kg", flow=None, **more):
        parsed = parse_unit(unit)
        exchanged = Flow(
            name, name, kind, parsed.reference, parsed.reference, **fixed | (flow or {})
        )
        return Exchange(exchanged, direction, role, amount, unit, parsed.conversion, **more)

    return make


makes = _row(Role.REFERENCE, OUT, FlowKind.PRODUCT)
co_product = _row(Role.CO_PRODUCT, OUT, FlowKind.PRODUCT)
uses = _row(Role.DEMAND, IN, FlowKind.PRODUCT)
avoids = _row(Role.AVOIDED, IN, FlowKind.PRODUCT)
emits = _row(Role.ELEMENTARY, OUT, FlowKind.ELEMENTARY, compartment=("air",), direction=OUT)
extracts = _row(Role.ELEMENTARY, IN, FlowKind.ELEMENTARY, compartment=("resource",), direction=IN)


def process(*exchanges, name="plant", **fields):
    return Process(name, name, name, Format.NATIVE, exchanges=exchanges, **fields)


def with_equations(record, *equations):
    technology = TechnologyDescription(mathematical_model=equations)
    return replace(record, description=ProcessDescription(technology=technology))


def check(record, rule="", profile=Profile.GENERAL, **options):
    context = RuleContext(profile, **options)
    findings = findings_of(record, context)
    if isinstance(record, Process):
        findings += [finding for _, finding in findings_of_flows(record, context)]
    return [finding for finding in findings if rule in ("", finding.rule)]


def places(findings):
    return [(finding.severity.value, finding.field) for finding in findings]


# As printed, without the fractions of the particulates and the traces of the organic carbon.
GENERATOR = process(
    makes("Supply of three phase electricity", 1, "MJ", {"unspsc": "83101803"}),
    uses("Diesel Fuel", 67.6, "g", {"unspsc": "15101505"}),
    extracts("Oxygen (air)", 160, "g", {"cas": "7782-44-7"}),
    extracts("Nitrogen (air)", 1.27, "g", {"cas": "7727-37-9"}),
    emits("NOx as NO2", 4.17, "g", {"cas": "10102-44-0"}),
    emits("CO", 1.11, "g", {"cas": "630-08-0"}),
    emits("SOx as SO2", 1.32, "g", {"cas": "05-09-46"}),
    emits("CO2", 215, "g", {"cas": "22541-53-3"}),
    emits("PM", 0.130, "g"),
    emits("TOC (as Methane)", 0.117, "g", {"cas": "74-82-8"}),
    emits("Water (vapor)", 88.1, "g", {"cas": "7732-18-5"}),
    emits("Waste heat", 2, "MJ"),
)
