"""When two elementary flows are one."""

import re
from functools import lru_cache

from cradlegraph.graph_model.records.compartments import canonical
from cradlegraph.graph_model.records.flow import Flow
from cradlegraph.graph_model.records.nomenclatures import FlowKind


@lru_cache(maxsize=65536)
def name_key(text: str) -> str:
    # GaBi adds the flow's group to its name: "Methane [Organic emissions to air]".
    text = " ".join(re.sub(r" \[[^\[\]]* to air[^\[\]]*\]$", "", text).split())
    return text.casefold() if len(text) > 2 else text  # CO is not Co


def same_flows(flows: dict[str, Flow]) -> dict[str, Flow]:
    """For elementary flows with no id of their own, the flow of the same name and compartment."""
    firsts: dict[object, Flow] = {}
    twins = {}
    for flow in sorted(flows.values(), key=lambda flow: flow.has_derived_id):
        if flow.kind is FlowKind.ELEMENTARY and (
            place := canonical(flow.compartment, flow.direction)
        ):
            identity = (name_key(flow.name), place, flow.reference_unit, flow.direction)
            if (first := firsts.setdefault(identity, flow)) is not flow and flow.has_derived_id:
                twins[flow.key] = first
    return twins
