"""Every figure is worked out beside its system."""

import base64
import hashlib
import json

import msgspec
import pytest
from fastapi.testclient import TestClient
from lxml import html
from msgspec import inspect

from cradlegraph.api.http.app import create_app
from cradlegraph.api.services.importing.imports import import_readings
from cradlegraph.api.services.reporting.fields import figure
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.provenance import Actor, Source
from cradlegraph.loaders.common.reading import Dataset
from tests.compute.modelling.kettles import GRID, WIND
from tests.ecospold import co_product, emits, makes, process, uses

MARKUP = '</title></svg><script>alert("x")</script> & {{ 7 * 7 }}'
STEEL = process(MARKUP, makes("steel", 1), uses("power", 10, "MJ"), emits("CO2", 1))
KETTLE = process(
    "factory",
    *(makes("kettle", 1, "item"), uses("steel", 2), uses("power", 5, "MJ"), uses("<b>paint", 0.1)),
)
# Steel 2 * (1 + 2), the factory 1, and use 360 MJ * 0.2.
TEA = f"""name = "tea <i>"
    goal = '{MARKUP}'
    parameters = [{{name = "boils", value = 1000}}]
    functional_unit = {{name = "hot water for four years"}}
    stages = [{{process = '{MARKUP}', stage = "extraction"}}]
    reference_flows = [{{process = "factory", stage = "manufacture"}},
        {{process = "grid", formula = "boils * 0.1", unit = "kWh", stage = "use"}}]
"""


@pytest.fixture
def save(load, cli, db, toml):
    load(GRID, WIND, STEEL, KETTLE)
    return lambda text: cli("system", "save", toml(text), "--db", db, "--json").json


@pytest.fixture
def report(cli, db, tmp_path):
    def run(name, *options):
        outcome = cli("report", name, "--db", db, "--out", tmp_path / "report.html", *options)
        assert outcome.status == 0, outcome.err
        return html.fromstring((tmp_path / "report.html").read_bytes())

    return run


def text(element):
    return " ".join(element.text_content().split())


def table(page, heading):
    [element] = page.xpath("//h3[contains(., $h)]/following-sibling::table[1]", h=heading)
    return [[text(cell) for cell in row] for row in element.xpath("tr[td]")]


def headline(page):
    return text(page.find_class("headline")[0].find(".//b"))


def test_a_study_from_goal_to_gaps(save, report):
    save(TEA)
    page = report("tea <i>", "--category", "warming")
    assert headline(page) == "79"
    assert [row[:3] for row in table(page, "by life-cycle stage")] == [
        ["extraction", "6", "7.6%"],
        ["manufacture", "1", "1.3%"],
        ["use", "72", "91.1%"],
        ["Total", "79", ""],
    ]
    assert [row[2:] for row in table(page, "Reference flows")] == [
        ["manufacture", "1", "item"],
        ["use", "100", "kWh"],
    ]
    assert [row[:2] for row in table(page, "main processes")[:2]] == [
        ["grid GLO", "77"],
        [f"{MARKUP} GLO", "2"],
    ]
    assert [(row[0], row[3]) for row in table(page, "Intermediate flows")] == [
        *(("steel", "2"), ("power", "20"), ("power", "5"))
    ]
    assert table(page, "Cut-offs")[0][:4] == ["<b>paint", "input", "0.1", "kg"]
    assert [text(element) for element in page.find_class("stage")] == [
        *("Several stages", "extraction", "manufacture")
    ]
    assert "385 MJ power" in text(page.find_class("chart")[0])
    assert "revision 2" in text(page.find(".//header"))
    assert not page.find_class("alert")

    assert text(page.find(".//h1")) == "tea <i>"
    assert MARKUP in text(page.get_element_by_id("goal"))
    assert not page.xpath("//script")
    ids = set(page.xpath("//@id"))
    assert all(link[1:] in ids for link in page.xpath("//a/@href"))


def test_choices_nested_members_and_the_limit(save, report, monkeypatch):
    save("""name = "inner"
        reference_flows = [{process = "factory"}]
        links = [{consumer = "factory", flow = "power", provider = "wind"}]""")
    save('name = "outer"\nreference_flows = [{process = "inner", amount = 2}]\ndepth = 0')
    page = report("outer", "--category", "warming")
    assert headline(page) == "12.1"  # 2 * (6 + 5 * 0.01)
    assert table(page, "Providers and amounts") == [
        ["2. factory GLO", "power", "5. wind GLO", "grid GLO", "inner"]
    ]
    assert len(page.xpath("//article")) == 6
    monkeypatch.setenv("CRADLEGRAPH_MAX_REPORT_MEMBERS", "2")
    page = report("outer", "--category", "warming", "--swap", "grid=>wind")
    assert headline(page) == "4.5"  # 2 * (2 * 1.1 + 0.05)
    assert len(page.xpath("//article")) == 3
    assert "5 processes, of which this report documents 2" in text(page.find(".//header"))
    assert "with 1 change" in text(page.find(".//header"))


def test_a_long_chain_with_a_faulty_end_says_what_it_lacks(load, cli, db, report):
    chain = [
        process(f"p{k}", makes(f"f{k}", 1), uses(f"f{k + 1}", 1), emits("CO2", 1))
        for k in range(20)
    ]
    loop = [process(f"p{k}", makes(f"f{k}", 1), uses(f"f{41 - k}", 2)) for k in (20, 21)]
    load(*chain, *loop)
    assert cli("system", "build", "p0", "--name", "s", "--db", db).status == 0
    page = report("s", "--category", "warming")
    assert headline(page) == "20"
    assert text(page.find_class("alert")[0]).startswith("This result is incomplete.")
    assert len(page.find_class("member")) == 12
    assert "leaves out 8 members" in text(page.find(".//figcaption"))


def filled_in(kind, path, texts):
    """A value whose every text is its own path."""
    match kind:
        case inspect.UnionType():
            return filled_in(kind.types[0], path, texts)
        case inspect.VarTupleType():
            return [filled_in(kind.item_type, path, texts)]
        case inspect.StructType():
            fields = (field for field in kind.fields if field.name != "contents")
            return {
                field.name: filled_in(field.type, f"{path}.{field.name}", texts) for field in fields
            }
        case inspect.EnumType():
            return next(iter(kind.cls)).value
        case inspect.StrType():
            texts.append(f"<{path}>")
            return texts[-1]
    return {inspect.BoolType: True, inspect.BytesType: ""}.get(type(kind), 1)


def test_no_documented_text_is_lost(workspace, cli, db, report):
    texts = []
    contents = {
        k: filled_in(inspect.type_info(k), k.__name__, texts) for k in (Process, Source, Actor)
    }
    contents[Process]["exchanges"][0] |= {"role": "reference", "direction": "output"}
    contents[Process]["exchanges"][0]["flow"]["kind"] = "product"
    contents[Process]["modelling"]["source_ids"].append("<Source.id>")
    contents[Process]["administration"]["owner_ids"].append("<Actor.id>")
    contents[Source]["url"], contents[Actor]["website"] = (
        "https://example.org/a?b",
        "javascript:alert(1)",
    )
    member, *shared = (msgspec.convert(content, kind) for kind, content in contents.items())
    import_readings(workspace, [*shared, Dataset("", member)], "", db)
    assert cli("system", "build", member.key, "--name", "s", "--db", db).status == 0
    page = report("s")
    whole = text(page)
    assert [piece for piece in texts if piece not in whole] == ["<Source.url>", "<Actor.website>"]
    assert "javascript:alert(1)" in whole
    assert [link for link in page.xpath("//a/@href") if link[0] != "#"] == [contents[Source]["url"]]


def test_the_route_and_graphql(save, load, workspace, db):
    save(TEA)
    load(process("mill", makes("flour", 3), co_product("bran", 1), emits("CO2", 8)))
    save('name = "bread"\nreference_flows = [{process = "mill"}]')
    client = TestClient(create_app(workspace), base_url="http://localhost:8000")

    def get(name, **more):
        given = {"database": db, "process": name, "category": "warming"}
        return client.get("/reports", params=given | more)

    answer = get("tea <i>", download="true", allocation="", scenario="", choices="")
    assert answer.headers["content-disposition"] == 'attachment; filename="tea-i-report.html"'
    style = html.fromstring(answer.text).find(".//style").text
    digest = base64.b64encode(hashlib.sha256(style.encode()).digest()).decode()
    policy = answer.headers["content-security-policy"]
    assert policy.startswith(f"default-src 'none'; style-src 'sha256-{digest}';")
    assert headline(html.fromstring(get("bread", allocation="PHYSICAL").text)) == "2"

    # Half is recovered, for 2 uses in all: 1 - 0.5 + 0.5 / 2 of the burden stays.
    loop = {"process": "bread", "recovery": 0.5}
    as_file = loop | {"method": "open_loop", "further_uses": [{"share": 1, "recycled_again": 0.5}]}
    as_input = loop | {"method": "OPEN_LOOP", "uses": None}
    as_input["furtherUses"] = [{"share": 1, "recycledAgain": 0.5}]
    for choices in ({"choices": {"recycling": [as_file]}}, {"recycling": [as_input]}):
        page = html.fromstring(
            get("bread", allocation="physical", choices=json.dumps(choices)).text
        )
        assert headline(page) == "1.5"
        assert "Uses 2 " in table(page, "Recycling")[0][0]
    for wrong in ({"choices": '{"swap": []}'}, {"choices": "[1"}, {"allocation": "fair"}):
        assert get("bread", **wrong).status_code == 400
    assert "is no product system" in get("mill").json()["message"]

    field = 'report(measure: {category: "warming"}, choices: {parameters: $set})'
    both = f'a: process(id: "tea <i>") {{ {field} }} b: process(id: "mill") {{ report }}'
    query = f'query($set: [ParameterChangeInput!]!) {{ database(name: "{db}") {{ {both} }} }}'
    variables = {"set": [{"name": "boils", "value": 500}]}
    response = client.post("/graphql", json={"query": query, "variables": variables}).json()
    assert headline(html.fromstring(response["data"]["database"]["a"]["report"])) == "43"
    assert response["data"]["database"]["b"] == {"report": None}


def test_a_failure_leaves_the_file_alone(save, cli, db, tmp_path):
    save(TEA)
    (out := tmp_path / "old.html").write_text("old")
    assert cli("report", "tea <i>", "--db", db, "--out", out, "--scenario", "no").status == 1
    assert out.read_text() == "old"
    assert "cannot be written" in cli("report", "tea <i>", "--db", db, "--out", out / "x").err


def test_figures():
    values = (0.0, -0.0, 1234567, 0.00123456, 999.96, 2.5e-7, 9.9999e9)
    assert [figure(value).replace("\N{NO-BREAK SPACE}", "") for value in values] == [
        *("0", "0", "1,235,000", "0.001235", "1,000"),
        *("2.5\N{MULTIPLICATION SIGN}10⁻⁷", "1\N{MULTIPLICATION SIGN}10¹⁰"),
    ]
