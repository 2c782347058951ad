"""From a functional unit to the amounts of products that fulfil it (ISO/TR 14049, 3.5)."""

from collections.abc import Sequence

from cradlegraph.compute.planning.formulas import evaluated
from cradlegraph.graph_model.errors import InvalidDataError
from cradlegraph.graph_model.formulas.scope import Scope
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.graph_model.records.study.contents import Quantity, ReferenceFlow
from cradlegraph.graph_model.wording import listed


def amount_of(flow: ReferenceFlow, required: Sequence[Quantity], scope: Scope, label: str) -> float:
    """In the flow's own unit."""
    amount = flow.amount
    if flow.formula.strip():
        found = evaluated(scope, flow.formula)
        if found.value is None:
            raise InvalidDataError(
                f'The formula "{flow.formula[:80]}" of {label} cannot be calculated: '
                f"{found.fault}. Correct it or its parameters."
            )
        amount = found.value
    return amount * performance_scale(flow, required, label)


def performance_scale(flow: ReferenceFlow, required: Sequence[Quantity], label: str) -> float:
    """How many times what the flow delivers the functional unit requires."""
    scale = 1.0
    by_name = {quantity.name.strip().casefold(): quantity for quantity in required}
    for delivered in flow.performance:
        if not (wanted := by_name.get(delivered.name.strip().casefold())):
            known = listed([f'"{quantity.name}"' for quantity in required], 10) or "nothing"
            raise InvalidDataError(
                f'A reference flow of {label} delivers "{delivered.name}", but the functional unit '
                f"requires {known}. Use the same name."
            )
        own, other = parse_unit(delivered.unit), parse_unit(wanted.unit)
        if own.reference != other.reference or delivered.amount <= 0:
            raise InvalidDataError(
                f'For "{wanted.name}", {label} requires {wanted.amount:g} {wanted.unit} and a '
                f"reference flow delivers {delivered.amount:g} {delivered.unit}. Give a positive "
                "amount in a unit that converts."
            )
        scale *= wanted.amount * other.conversion / (delivered.amount * own.conversion)
    return scale
