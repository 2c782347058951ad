"""An impact category as a dataset of type 4, whose exchanges are its factors."""

from cradlegraph.graph_model.records.documentation import ProcessDescription
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Format
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.compartments import stated_direction
from cradlegraph.graph_model.records.reference.impact import Factor, ImpactCategory
from cradlegraph.graph_model.records.reference.places import WORLD
from cradlegraph.graph_model.records.reference.units import parse_unit
from cradlegraph.loaders.exporting.collection import Collection, Losses
from cradlegraph.loaders.formats.ecospold.elements import add, cut, cut_unique, matching, require
from cradlegraph.loaders.formats.ecospold.exchanges import group_tag
from cradlegraph.loaders.xml.document import Element
from ..read.process import IMPACT_CATEGORY
from .documentation import Citations, add_meta_information
from .exchanges import CAS, report_if_lost, uncertainty_attributes
from .names import Name, Names, levels_of, place_code


def add_category_information(
    dataset: Element, category: ImpactCategory, collection: Collection
) -> None:
    group, _, name = category.name.partition(": ")
    levels = cut_unique(category.method, 255), cut_unique(group, 255)
    name = cut_unique(name, 255) or levels[1] or "Unnamed"
    heading = Name(0, name, levels, cut(category.unit, 20), WORLD, is_infrastructure=False)
    description = ProcessDescription(comment=category.description)
    blank = Process("", "", name, Format.NATIVE, description=description)
    add_meta_information(dataset, blank, heading, Citations(blank, collection), IMPACT_CATEGORY)


def add_factors(
    dataset: Element, category: ImpactCategory, names: Names, losses: Losses
) -> list[int]:
    """Adds the factors as exchanges, and returns the number of each."""
    parent, owner = add(dataset, "flowData"), f'"{category.name}"'
    numbers: dict[int, None] = {}
    for factor in category.factors:
        name, scale, direction = _flow_of(factor, names)
        if factor.direction and direction and factor.direction is not direction:
            scale = -scale
        number = name.number
        if not number or number in numbers:
            number = names.fresh_number()
        numbers[number] = None
        attributes = uncertainty_attributes(factor.uncertainty and factor.uncertainty.scaled(scale))
        element = add(
            parent,
            "exchange",
            number=number,
            **name.attributes(),
            location=place_code(factor.location),
            meanValue=factor.value * scale,
            **attributes,
            CASNumber=matching(CAS, factor.cas),
            generalComment=cut(factor.comment),
        )
        require(element, "name", "unit")
        if (side := direction or factor.direction) and side is not Direction.NON_FLOW:
            add(element, group_tag(side)).text = "4"
        report_if_lost(factor.uncertainty, attributes, owner, losses)
        if factor.location:
            what = "Tools that ignore a factor's location add up those for different places."
            losses.add(what, owner, changes_results=True)
    return list(numbers)


def _flow_of(factor: Factor, names: Names) -> tuple[Name, float, Direction | None]:
    """Returns the flow's name, the value's scale for that name's unit, and the direction."""
    flow = names.flows.get(factor.flow_id)
    has_same_unit = flow is not None and factor.reference_unit in ("", flow.reference_unit)
    if flow and has_same_unit and flow.kind is FlowKind.ELEMENTARY:
        name = names.elementary(flow)
        return name, parse_unit(name.unit).conversion / factor.conversion, flow.direction
    text = cut_unique(factor.name or factor.cas or factor.flow_id, 255)
    name = Name(0, text, levels_of(factor.compartment), cut_unique(factor.unit, 20))
    return name, 1.0, stated_direction(factor.compartment)
