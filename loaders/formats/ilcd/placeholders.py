"""Stands in for a flow whose dataset is absent, with no more than its reference says."""

import re
from functools import lru_cache

from cradlegraph.graph_model.records.nomenclatures import FlowKind
from cradlegraph.graph_model.records.record import derived_id
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.units import parse_unit

FLOW_ABSENT = "placeholder=flow"

# As in "ammonia (Mass, kg, Emissions to air, unspecified (long-term))".
_DESCRIBED = re.compile(r"(.*\S)\s?\([^(),]+,([^(),]+),((?:[^()]|\([^()]*\))+)\)")
_EMISSION = re.compile(r"Emissions to .*\b(air|water|soil|troposphere)\b.*", re.IGNORECASE)
_RESOURCE = re.compile(r".* resources from (ground|water|air|biosphere)", re.IGNORECASE)
UNIT_ABSENT = "placeholder=unit"


def _compartment(last: str) -> tuple[str, ...]:
    """Returns the whole path in ILCD's categories, from the last level in a description."""
    if match := _EMISSION.fullmatch(last):
        medium = match[1].lower().replace("troposphere", "air")
        return "Emissions", f"Emissions to {medium}", last
    if match := _RESOURCE.fullmatch(last):
        return "Resources", f"Resources from {match[1].lower()}", last
    return ("Land use", last) if last.lower() in ("land occupation", "land transformation") else ()


@lru_cache(maxsize=4096)
def placeholder(flow_id: str, description: str) -> Flow:
    id = flow_id or derived_id("ilcd flow", description)
    match = _DESCRIBED.fullmatch(" ".join(description.split())) if len(description) < 1000 else None
    compartment = _compartment(match[3].strip()) if match else ()
    unit = match[2].strip() if match and compartment and parse_unit(match[2]).known else ""
    return Flow(
        id=id,
        name=match[1] if match and compartment else description or id,
        kind=FlowKind.ELEMENTARY if compartment else FlowKind.PRODUCT,
        reference_unit=parse_unit(unit).reference if unit else "",
        unit=unit,
        compartment=compartment,
        direction=stated_direction(compartment),
        tags=() if unit else (FLOW_ABSENT,),
        has_derived_id=not flow_id,
    )
