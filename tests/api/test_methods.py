import zipfile

import pytest
from lxml import etree

from cradlegraph.compute.lcia import ipcc
from tests.ecospold import emits, extracts, makes, process, score, uses, uuid_of

HEADER = "method,category,unit,flow_id,name,compartment,factor,location\n"


@pytest.fixture
def table(tmp_path):
    def write(text):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        path.write_text(text)
        return path

    return write


@pytest.mark.parametrize("version", [1, 2])
def test_a_footprint_with_no_method_imported(load, result, version):
    rows = [
        emits("Carbon dioxide, fossil", 2),
        emits("Carbon dioxide, biogenic", 50),
        extracts("Carbon dioxide, in air", 70),
        emits("Methane, fossil", 100, "g"),
        emits("methane (biogenic)", 1),
        emits("Dinitrogen monoxide", 0.01),
    ]
    load(process("farm", makes("milk", 1), *rows), version=version, method=False)
    found = result("farm")
    assert score(found, "GWP100") == pytest.approx(2 + 2.98 + 27 + 2.73)
    assert found["warnings"] == []


def test_the_built_in_factors_agree_with_the_environmental_footprint(corpus):
    """EF 3.1 takes its climate factors from the same IPCC tables."""
    with zipfile.ZipFile(corpus / "lcia-ef31-ilcd" / "lciamethods.zip") as archive:
        method = etree.parse(archive.open("lciamethods/6209b35f-9447-40b5-b68c-a1099e3674a0.xml"))
    published = {
        text.split(" (Mass")[0].casefold(): float(factor.findtext("{*}meanValue"))
        for factor in method.iter("{*}factor")
        if "Emissions to air" in (text := factor.findtext(".//{*}shortDescription"))
        and float(factor.findtext("{*}meanValue"))
    }
    ours = [factor for factor in ipcc.gwp100().factors if factor.compartment == ("air",)]
    checked = [factor for factor in ours if factor.name.casefold() in published]
    assert [f.value for f in checked] == [published[f.name.casefold()] for f in checked]
    assert {(f.cas, f.value) for f in checked} == {(f.cas, f.value) for f in ours if f.value}


def test_factors_by_location(load, cli, result, db, table):
    def farm(place):
        return process(place, makes(place, 1), extracts("water", 1), location=place)

    places = ("ES", "US-CO", "DE", "CN")
    load(*map(farm, places), process("shop", makes("all", 1), *(uses(p, 1) for p in places)))
    factors = {"ES": 1000, "US": 100, "RER": 10, "": 1}
    rows = "".join(f"W,scarcity,u,,water,resource,{v},{place}\n" for place, v in factors.items())
    cli("import", table(HEADER + rows), "--db", db)
    found = result("shop")
    assert score(found, "scarcity") == 1111
    assert [(row["name"], row["amount"]) for row in found["inventory"]] == [("water", 4)]
    assert any("by location" in warning for warning in found["warnings"])

    cli("import", table(HEADER + rows.splitlines()[0]), "--db", db)
    found = result("shop")
    assert score(found, "scarcity") == 1000
    assert any("only in other places" in warning for warning in found["warnings"])


def test_coverage_and_the_users_mappings(load, cli, result, db, table):
    flows = ("known", "named", "Kohlendioxid", "wrong")
    rows = (*(emits(name, 1) for name in flows), emits("steam", 2, "m3"))
    load(process("p", makes("p", 1), *rows), method=False)
    factors = f"M,c,u,{uuid_of('known')},,,1,\nM,c,u,,named,air,10,\nM,c,u,,wrong,air,5000,\n"
    factors += "M,c,u,,carbon dioxide,air,100,\nM,c,u,elsewhere,,,0.001,\n"
    assert "Covered" in cli("import", table(HEADER + factors), "--db", db).out

    def rules():
        [method] = cli("coverage", "--db", db, "--method", "m", "--json").json["methods"]
        return [next(f["rule"] for f in method["flows"] if f["name"] == name) for name in flows]

    assert (rules(), score(result("p"), "c")) == (["id", "name", None, "name"], 5011)
    header = "name,compartment,to_flow_id,to_name,to_unit,conversion\n"
    mappings = "Kohlendioxid,air,,carbon dioxide,,\nwrong,,,,,\nsteam,air,elsewhere,,t,0.5\n"
    assert cli("map", table(header + mappings), "--db", db).status == 0
    # 2 m3 of steam are 1 t, or 1,000 of the kg that the method counts in.
    found = result("p")
    assert (rules(), score(found, "c")) == (["id", "name", "mapping", None], pytest.approx(112))
    assert score(found, "GWP100") == 1

    for bad, says in (("absent,air,,x,,", "no elementary flow"), ("steam,,,x,kg,", "conversion")):
        refused = cli("map", table(f"{header}{bad}\n"), "--db", db)
        assert (refused.status, "line 2" in refused.err, says in refused.err) == (1, True, True)
    assert score(result("p"), "c") == pytest.approx(112)
    cli("map", "--clear", "--db", db)
    assert score(result("p"), "c") == 5011


def test_a_method_by_id_reaches_a_foreground_flow_of_the_same_name(load, cli, result, db, table):
    load(process("mill", makes("steel", 1), emits("gas", 1)), method=False, into=f"{db}-base")
    cli("import", table(f"{HEADER}M,c,u,{uuid_of('gas')},,,7,\n"), "--db", f"{db}-base")
    own = process("own", makes("own", 1), emits("Gas", 2))
    load(own, version=1, method=False, options=["--background", f"{db}-base"])
    assert score(result("own"), "c") == 14
