import pytest

from cradlegraph.graph_model.records.exchange import Exchange
from cradlegraph.graph_model.records.nomenclatures import Direction, FlowKind, Format, Role
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.flow import Flow
from cradlegraph.graph_model.records.reference.provenance import Source
from cradlegraph.loaders.common.shared_records import SharedRecords


@pytest.mark.parametrize("order", [1, -1])
def test_accounts_fill_each_others_gaps_in_any_order(order):
    catalogue = SharedRecords()
    for source in [Source("s", "", ("A",), 2001), Source("s", "Title", ("A", "B"))][::order]:
        catalogue.add(source)
    assert catalogue.records() == [Source("s", "Title", ("A", "B"), 2001)]


def test_a_flow_with_no_compartment_takes_the_direction_of_most_exchanges():
    ore = Flow("f", "ore", FlowKind.ELEMENTARY, "kg")
    directions = (Direction.OUTPUT, Direction.INPUT, Direction.INPUT)
    exchanges = tuple(Exchange(ore, d, Role.ELEMENTARY, 1, "kg", 1) for d in directions)
    catalogue = SharedRecords()
    catalogue.add_references(Process("p", "p", "mine", Format.ECOSPOLD2, exchanges=exchanges))
    assert [flow.direction for flow in catalogue.records()] == [Direction.INPUT]
