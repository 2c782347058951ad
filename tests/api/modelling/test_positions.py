"""A mill burns coal from a mine, at 3 kg of CO2 a kg, and from a pit, at 2."""

import pytest

from tests.loaders.jsonld.packages import entity, exchange, flow, folder, process, ref

SOURCES = (
    flow("coal"),
    process("mine", "coal", exchange("co2", 3.0)),
    process("pit", "coal", exchange("co2", 2.0)),
)


def mill(*coal):
    dataset = process("mill", "steel", *(exchange("coal", kg, isInput=True) for _, kg in coal))
    for row, (number, _) in zip(dataset["exchanges"][1:], coal, strict=True):
        row["internalId"] = number
    return dataset


def link(provider, number):
    ends = {"provider": ref(provider), "process": ref("mill")}
    return ends | {"flow": ref("coal"), "exchange": {"internalId": number}}


WORKS = entity(
    "ProductSystem",
    "works",
    refProcess=ref("mill"),
    targetAmount=1.0,
    processes=[ref("mill"), ref("mine"), ref("pit")],
    processLinks=[link("mine", 11), link("pit", 12)],
)


@pytest.fixture
def bring(cli, db, tmp_path_factory):
    def run(*entities):
        return cli(
            "import", folder(tmp_path_factory.mktemp("olca"), *SOURCES, *entities), "--db", db
        )

    return run


def co2(result):
    return result["inventory"][0]["amount"]


@pytest.mark.parametrize(
    "rows",
    [[(12, 10.0), (11, 1.0)], [(12, 20.0), (11, 2.0)], [(11, 10.0), (12, 1.0)], [(12, 10.0)]],
)
def test_a_link_of_an_imported_system_is_not_moved(bring, result, rows):
    bring(mill((11, 1.0), (12, 10.0)), WORKS)
    refused = bring(mill(*rows))
    assert refused.status == 1
    assert "have changed places" in refused.err
    assert '"works"' in refused.err
    assert co2(result("works")) == 23


def test_amounts_may_change_and_the_system_may_come_along(bring, result):
    bring(mill((11, 1.0), (12, 10.0)), WORKS)
    assert bring(mill((11, 10.0), (12, 10.0))).status == 0
    assert co2(result("works")) == 50
    assert bring(mill((12, 10.0), (11, 1.0)), WORKS).status == 0
    assert co2(result("works")) == 23


def test_nor_is_the_exchange_of_a_saved_scenario(bring, cli, db, toml):
    bring(mill((11, 1.0), (12, 10.0)))
    change = '[[choices.amounts]]\nprocess = "Mill"\nflow = "coal"\namount = 5\nexchange = 2'
    assert cli("scenario", "save", "less", "--choices", toml(change), "--db", db).status == 0
    assert 'the scenario "less"' in bring(mill((12, 10.0), (11, 1.0))).err
    cli("scenario", "delete", "less", "--db", db)
    assert bring(mill((12, 10.0), (11, 1.0))).status == 0
