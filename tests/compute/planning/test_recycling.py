import pytest

from tests.compute.databases import load
from tests.ecospold import co_product, discards, emits, makes, process, uses, uuid_of


def test_recycling_by_cut_off_and_into_another_process():
    database = load(
        process("canning", makes("can", 1), co_product("scrap", 0.4), uses("sheet", 1.4)),
        process("rolling", makes("sheet", 1), uses("ingot", 1)),
        process("smelter", makes("ingot", 1), emits("CO2", 10)),
    )
    text = '[[choices.recycling]]\nprocess = "canning"\nflow = "scrap"\n'
    closed = 'method = "closed_loop"\nprovider = "smelter"\nratio = 0.9'
    for choice, expected in (('method = "cut_off"', [14, 0]), (closed, [14 - 3.6, 9])):
        scores = [database.score("canning", p, choices=text + choice) for p in ("can", "scrap")]
        assert scores == pytest.approx(expected)


def test_a_closed_loops_credit_is_shared_like_the_waste():
    rows = (co_product("A", 1), co_product("B", 1), emits("CO2", 100), discards("scrap", 1))
    percent = {"A": {"CO2": 70, "scrap": 70}, "B": {"CO2": 30, "scrap": 30}}
    virgin = process("virgin", makes("metal", 1), emits("CO2", 10))
    database = load(process("plant", *rows, kind=5, percent=percent), virgin, version=1)
    loop = """recycling = [
        {process = "plant", method = "closed_loop", flow = "scrap", provider = "virgin"}]"""
    assert [database.score("plant", p, choices=loop) for p in "AB"] == pytest.approx([63, 27])


def test_a_later_open_loop_replaces_an_earlier_one():
    database = load(process("paper", makes("paper", 1), co_product("fibre", 0.5), emits("CO2", 10)))
    loop = '[[choices.recycling]]\nprocess = "paper"\nmethod = "open_loop"\n'
    text = f'{loop}flow = "fibre"\nuses = 2\n{loop}flow = "{uuid_of("fibre")}"\nuses = 5'
    assert database.score("paper", choices=text) == pytest.approx(6)
