"""Sampling and varying what is stored, through the commands and the services."""

import pytest
from msgspec.structs import replace
from scipy import stats

from cradlegraph.api.services.modelling.product_systems import (
    definition_of,
    find_system,
    save_system,
)
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.study.contents import SystemParameter
from tests.compute.databases import read
from tests.compute.uncertainty.openlca import (
    buys,
    emits,
    lognormal,
    normal,
    parameter,
    process,
    write,
)
from tests.compute.uncertainty.studies import assert_follows, sample_together, warming
from tests.loaders.jsonld.packages import entity, flow, ref

SCORES = [{"position": 1, "uncertainty": 1.0}, {"position": 2, "uncertainty": 1.8}]
SYSTEM = (
    parameter("loss", 2.0, lognormal(0.1)),
    entity("DQSystem", "In House", indicators=[{"position": 1, "name": "age", "scores": SCORES}]),
    process("quarry", emits(2, dqEntry="(2)"), exchangeDqSystem=ref("In House", name="In House")),
    # 10 + 2 * 2 + 0.1 * 30 + 4 = 21
    process(
        "mill",
        emits(10, normal(3)),
        buys("quarry", 2, lognormal(0.2)),
        emits(0.1, name="methane"),
        emits(4, formula="loss^2"),
    ),
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return write(tmp_path_factory.mktemp("mill"), *SYSTEM)


@pytest.fixture(scope="module")
def study(study_of, folder):
    return study_of(folder)


def varied(cli, database, name, figure):
    ranked = cli("sensitivity", name, "--db", database, "--category", "warming", "--json").json
    [row] = [row for row in ranked["one_at_a_time"]["items"] if row["name"] == figure]
    return row["decreased"], row["increased"]


def test_the_samples_are_those_of_the_same_records_in_memory(study, folder):
    options = {"samples": 200, "inventory": True}
    [stored] = study.run("mill", **options).demands
    [in_memory] = sample_together(read(folder, name=study.name), "mill", **options).demands
    assert (stored.spreads.stated, stored.spreads.from_pedigree) == (2, 1)
    assert (stored.scores, stored.inventory) == (in_memory.scores, in_memory.inventory)


def test_the_commands(study, cli):
    ranked = cli("sensitivity", "mill", "--db", study.name, "--category", "warming", "--json").json
    assert (ranked["total"], ranked["one_at_a_time"]["change"]) == pytest.approx((21, 0.1))
    assert "By share of the variance" in cli("sensitivity", "mill", "--db", study.name).out
    command = ("uncertainty", "mill", "--db", study.name, "--samples", 50, "--set", "loss=9")
    assert "lower impact" in cli(*command, "--versus", "quarry", "--inventory").out
    odds = cli(*command, "--versus-stored", "--json").json["odds"]
    assert [row["second_is_lower"] for row in odds if row["category"] == "warming"] == [1]


def test_too_many_variations_are_refused(study, cli, monkeypatch):
    monkeypatch.setenv("CRADLEGRAPH_MAX_VARIATIONS", "3")
    assert "MAX_VARIATIONS" in cli("sensitivity", "mill", "--db", study.name).err


def test_a_chain_that_has_only_a_part_of_its_background_is_varied(study, study_of, cli, tmp_path):
    shop = process("shop", emits(1), buys("quarry", 4.5, defaultProvider=ref("quarry")))
    front = study_of(write(tmp_path, shop, flow("quarry product")), [study.name])
    # The scenario's model has all of the background, and so other rows than the chain's.
    assert varied(cli, front.name, "shop", "Quarry Product") == pytest.approx((9.1, 10.9))


def test_a_product_system_is_varied(study, cli):
    assert cli("system", "build", "quarry", "--name", "pit", "--db", study.name).status == 0
    assert varied(cli, study.name, "pit", "Co2") == pytest.approx((1.8, 2.2))


def test_no_distribution_is_lost_by_way_of_zero(study_of, tmp_path):
    kiln = process("kiln", emits(2, formula="idle"))
    oven = process("oven", emits(2, lognormal(0.2)), emits(1, normal(0.1), name="methane"))
    idle = {"name": "idle", "value": 2.0, "uncertainty": lognormal(0.2)}
    about = {"refProcess": ref("kiln"), "targetAmount": 1.0, "processes": [ref("kiln")]}
    works = entity("ProductSystem", "works", **about, parameterRedefs=[idle])
    study = study_of(write(tmp_path, kiln, oven, parameter("idle", 1.0), works))
    opened, view = (study.workspace, study.name), study.workspace.view()
    definition = definition_of(study.workspace, view, find_system(view, study.name, "works"))
    for value in (0, 3):
        save_system(*opened, replace(definition, parameters=(SystemParameter("idle", value),)))
        set_amount(*opened, "oven", 1, value)
    assert_follows(warming(study.sampled("works")), stats.lognorm(0.2, scale=3))
    inventory = study.sampled("oven", inventory=True).inventory
    assert_follows(next(f for f in inventory if f.flow_id == "co2"), stats.lognorm(0.2, scale=3))
    with pytest.raises(InvalidRequestError, match=r"normal distribution .* cannot be scaled to 0"):
        set_amount(*opened, "oven", 2, 0)
