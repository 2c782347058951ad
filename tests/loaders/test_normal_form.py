from graph_model.records.allocation import Allocation
from graph_model.records.exchange import Exchange
from graph_model.records.flow import Flow
from graph_model.records.nomenclatures import Direction, FlowKind, Format, ProcessType, Role
from graph_model.records.process import Process
from graph_model.records.subgraph import Entry, Subgraph, SubgraphProcess
from loaders.exporting.collection import Losses
from loaders.exporting.normal_form import NormalForm


def test_a_flow_that_is_taken_in_and_given_out_again_still_cancels():
    water = Flow("water", "water", FlowKind.PRODUCT, "kg")
    rows = [(Role.REFERENCE, Direction.INPUT), (Role.CO_PRODUCT, Direction.OUTPUT)]
    entries = tuple(Entry(k, water.key, *row, 2, 1, "kg", "") for k, row in enumerate(rows))
    about = ("u", "db", "p", "p", "pump", "", Format.ILCD, ProcessType.UNIT, False, Allocation())
    normal = NormalForm(
        Subgraph([SubgraphProcess(*about, entries, ())], {water.key: water}), Losses()
    )
    exchanges = tuple(Exchange(water, side, role, 2, "kg", 1) for role, side in rows)
    taken, given = normal.process(
        "u", Process("p", "p", "pump", Format.ILCD, exchanges=exchanges)
    ).exchanges
    assert (taken.flow, taken.direction) == (given.flow, given.direction)
    assert (taken.amount, given.amount) == (-2, 2)
