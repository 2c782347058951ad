"""A link stays until its provider goes or someone relinks."""

import pytest
from msgspec.structs import replace

from cradlegraph.compute.linking.changes import with_process
from cradlegraph.compute.linking.linker import Linker
from cradlegraph.compute.linking.report import link_database
from cradlegraph.graph_model.calculation_inputs import to_subgraph_process
from cradlegraph.graph_model.records.curation.history import flows_of
from cradlegraph.graph_model.records.nomenclatures import Format
from cradlegraph.graph_model.records.projections.subgraph import Subgraph
from tests.compute.validation.records import makes, process, uses

BAKERY = process(makes("bread", 1), uses("flour", 1), uses("salt", 1), name="bakery", location="AT")


def mill(name, wheat=1, location="GLO"):
    return process(makes("flour", 1), uses("wheat", wheat), name=name, location=location)


def linked(subgraph, databases=("db",), **options):
    links = {
        p.uid: tuple(new) for p, new in link_database(subgraph, databases, (), **options).links
    }
    processes = [replace(p, links=links.get(p.uid, p.links)) for p in subgraph.processes]
    return Subgraph(processes, subgraph.flows)


def write(subgraph, *records, database="db"):
    """Stores each record as a new node, as an import does, and links."""
    keys = {(database, record.key) for record in records}
    kept = [p for p in subgraph.processes if (p.database, p.key) not in keys]
    former = [p for p in subgraph.processes if (p.database, p.key) in keys]
    new = [to_subgraph_process(r, database, f"{database} {r!r}") for r in records]
    flows = subgraph.flows | {k: flow for r in records for k, flow in flows_of(r).items()}
    return linked(Subgraph(sorted(kept + new, key=lambda p: p.name), flows, former=former))


def stored(*records):
    return write(Subgraph([], {}), *records)


def providers(subgraph):
    [bakery] = (p for p in subgraph.processes if p.name == "bakery")
    names = {p.uid: p.name for p in subgraph.processes}
    return [names[link.provider] for link in bakery.links]


def test_a_tie_keeps_its_provider_through_new_nodes_and_relinking():
    state = stored(BAKERY, mill("a", 1), mill("b", 2), mill("c", 3))
    assert providers(state) == ["b"]
    for record in (
        mill("b", 9),
        mill("another", 4),
        replace(BAKERY, exchanges=BAKERY.exchanges[::-1]),
    ):
        state = write(state, record)
        assert providers(state) == providers(linked(state, afresh=True)) == ["b"]


def test_a_better_provider_is_an_alternative_until_someone_relinks():
    state = write(stored(BAKERY, mill("far")), mill("near", location="AT"))
    assert (providers(state), providers(linked(state, afresh=True))) == (["far"], ["near"])
    bakery = state.processes[0]
    alternatives = Linker(state, ["db"], ()).alternatives(bakery, bakery.exchanges[1])
    assert {each.process.name for each in alternatives} == {"far", "near"}
    assert bakery.links[0].rule == "ambiguous"


@pytest.mark.parametrize(("named", "expected"), [("a", ["a"]), ("absent", [])])
def test_a_link_follows_what_the_data_now_names(named, expected):
    state = write(stored(BAKERY, mill("b")), mill("a"))
    edited = replace(BAKERY, exchanges=(makes("bread", 1), uses("flour", 1, provider_id=named)))
    assert providers(write(state, edited)) == expected


def test_a_preview_keeps_links_as_the_write_will():
    state = write(stored(BAKERY, mill("b")), mill("a"))
    assert providers(linked(with_process(state, "db", BAKERY, retires=False))) == ["b"]
    assert providers(linked(with_process(state, "db", mill("b"), retires=True))) == ["a"]


def test_a_named_provider_is_followed_into_a_release_with_other_ids():
    rows = (makes("bread", 1), uses("flour", 1, provider_id="mill"))
    bakery = to_subgraph_process(
        replace(BAKERY, format=Format.ECOSPOLD2, exchanges=rows), "db", "0"
    )
    old = to_subgraph_process(mill("mill"), "v1", "1")
    new = [
        to_subgraph_process(replace(mill(n), id=n * 2, key=n * 2), "v2", n) for n in ("a", "mill")
    ]
    flows = flows_of(BAKERY)
    bakery = linked(Subgraph([bakery, old], flows), ["db", "v1"]).processes[0]
    state = linked(Subgraph([bakery, *new], flows, former=[old]), ["db", "v2"], afresh=True)
    assert providers(state) == providers(linked(state, ["db", "v2"], afresh=True)) == ["mill"]
