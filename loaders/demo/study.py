"""The demo's product system and scenario."""

from cradlegraph.graph_model.records.choices import Choices, ParameterChange, Scenario, Swap
from cradlegraph.graph_model.records.contents import MemberStage, Quantity, ReferenceFlow
from cradlegraph.graph_model.records.system_definition import (
    FunctionalUnit,
    SystemDefinition,
    SystemParameter,
)
from cradlegraph.loaders.demo.records import NOTICE, process_id

_STAGES = {
    "extraction": ("aluminium", "sugar-beet"),
    "transport": ("lorry", "delivery-lorry"),
    "end of life": ("can-recycling", "landfill", "paper-landfill"),
}

SYSTEM = SystemDefinition(
    "refreshments at a festival",
    (
        ReferenceFlow(
            process_id("drink-can"),
            amount=0.5,
            unit="l",
            performance=(Quantity("servings", 1, "item"),),
            stage="manufacture",
        ),
        ReferenceFlow(process_id("grid-ch"), unit="kWh", formula="fridges * 4 * days", stage="use"),
    ),
    goal="Find the stages that matter most in the footprint of a festival's refreshments.",
    description=f"From the mine and the field to the used container, with the cooling. {NOTICE}",
    functional_unit=FunctionalUnit(
        "2,000 chilled servings of half a litre",
        requirements=(Quantity("servings", 2000, "item"),),
    ),
    stages=tuple(
        MemberStage(process_id(k), stage) for stage, keys in _STAGES.items() for k in keys
    ),
    parameters=(
        SystemParameter("fridges", 6, description="Each takes 4 kWh a day."),
        SystemParameter("days", 3, description="How long the festival lasts."),
    ),
)

SCENARIO = Scenario(
    "cleaner cans",
    "An illustration: all primary aluminium is from Norway, and 95% of the cans are collected.",
    Choices(
        swaps=(Swap(process_id("smelter-no"), replaces=process_id("aluminium")),),
        parameters=(ParameterChange("collected", 0.95, process=process_id("drink-can")),),
    ),
)
