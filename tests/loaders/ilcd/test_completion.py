import pytest

from tests.loaders.ilcd import datasets as d

MILL = d.process(
    "mill",
    d.exchange("steel", "Output", 1),
    d.exchange("ore", "Input", 2),
    d.exchange("CH4", "Output", 0.5),
)
MINE = d.process("mine", d.exchange("ore", "Output", 1), d.exchange("CH4", "Output", 1))
PARTS = {
    "mill": (MILL, d.flow("steel")),
    "mine": (MINE, d.flow("ore")),
    "method": (d.method("Warming", d.factor("CH4", 30, f"methane (Mass, kg, {d.AIR[2]})")),),
}


@pytest.mark.parametrize("imports", ["mill, mine, method", "method mine, mill"])
def test_placeholders_become_real_in_any_order_of_imports(cli, db, result, tmp_path, imports):
    for names in imports.split(","):
        folders = [d.save(tmp_path / name, *PARTS[name]) for name in names.split()]
        assert cli("import", *folders, "--db", db).status == 0
    completed = result("mill")
    # 0.5 kg of its own, and 2 kg from the mine.
    assert [s["score"] for s in completed["scores"] if s["method"] == "Paper"] == [
        pytest.approx(75)
    ]
    assert completed["cut_offs"] == []
