from msgspec.structs import replace

from cradlegraph.compute.linking.changes import (
    LinkChange,
    LinkChangeKind,
    describe_changes,
    preview_changes,
    with_process,
)
from cradlegraph.compute.linking.report import link_database
from cradlegraph.graph_model.calculation_inputs import to_subgraph_process
from cradlegraph.graph_model.records.curation.history import flows_of
from cradlegraph.graph_model.records.projections.references import ProcessReference
from cradlegraph.graph_model.records.projections.subgraph import Subgraph
from tests.compute.validation.records import makes, process, uses

MINE = process(makes("coal", 1), name="mine")
MILL = process(makes("steel", 1), uses("coal", 2), uses("ore", 3), name="mill")


def preview(draft, base=None, retires=False):
    """Returns what the draft changes where the mine supplies the mill, whose ore is cut off."""
    flows = flows_of(MINE) | flows_of(MILL)
    unlinked = Subgraph([to_subgraph_process(p, "db", p.key) for p in (MILL, MINE)], flows)
    linked = link_database(unlinked, ["db"], ()).links
    old = Subgraph([replace(p, links=tuple(links)) for p, links in linked], flows)
    new = with_process(old, "db", draft, retires=retires)
    return preview_changes(
        old, new, link_database(new, ["db"], ()), draft.key, base and (base, draft)
    )


def test_a_new_provider_is_gained():
    [change] = preview(process(makes("ore", 1), name="pit"))
    assert (change.kind, change.exchange, change.after.name) == (LinkChangeKind.GAINED, 2, "pit")


def test_a_retired_provider_is_lost():
    [change] = preview(MINE, MINE, retires=True)
    assert (change.kind, change.flow, change.before.name) == (LinkChangeKind.LOST, "coal", "mine")


def test_exchanges_that_change_places_keep_their_links():
    assert preview(replace(MILL, exchanges=MILL.exchanges[::-1]), MILL) == []


def test_a_namesake_is_the_same_dataset_only_in_another_release():
    mine = ProcessReference("1", "mine", "PL", "1", "v1")

    def follows(**changes):
        after = replace(mine, **changes)
        return LinkChange(LinkChangeKind.CHANGED, mine, 0, "coal", mine, after).follows_release

    assert follows(name="colliery")
    assert follows(key="2", database="v2")
    assert not follows(key="2")
    assert not follows(key="2", database="v2", location="DE")


def test_ten_changes_are_described_and_the_rest_counted():
    changes = preview(MINE, MINE, retires=True) * 12
    *described, rest = describe_changes(changes, {"mine"})
    assert (len(described), rest) == (10, "2 more links changed.")
    assert described[0].endswith("and now has it cut off.")
    assert describe_changes(changes, {"mill"}) == ()
