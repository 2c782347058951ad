import re

import pytest
from lxml import etree

from cradlegraph.graph_model.errors import LimitError
from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import ProblemLog
from cradlegraph.loaders.xml.node import Node
from tests.loaders.ecospold.documents import dataset1, file1, named
from tests.loaders.readings import Read, read_text

NAME = "Gebäude – 5 €"  # noqa: RUF001


def declared(encoding, name=NAME):
    return f'<?xml version="1.0" encoding="{encoding}"?>\n{named(name)}'


@pytest.mark.parametrize("declaration", ["UTF-8", "UTF-16", "windows-1252", "ISO-8859-1"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_outranks_the_declaration(tmp_path, declaration, encoding):
    result = read_text(tmp_path, ("\ufeff" + declared(declaration)).encode(encoding))
    assert (result.names, result.codes) == ([NAME], [])


@pytest.mark.parametrize(
    ("encoding", "name"),
    [
        *[(encoding, NAME) for encoding in ("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")],
        *[("windows-1252", NAME), ("windows-1252", "„groß“"), ("ISO-8859-1", "Gebäude, m³")],
        *[("gbk", "钢铁, 煤"), ("iso-8859-2", "Łódź"), ("windows-1251", "Вітер")],
    ],
)
def test_a_true_declaration_is_obeyed(tmp_path, encoding, name):
    result = read_text(tmp_path, declared(encoding, name).encode(encoding))
    assert (result.names, result.codes) == ([name], [])


@pytest.mark.parametrize("lead", ["\r\n\r\n  ", "\ufeff\n", "\ufeff\ufeff"])
def test_blanks_may_stand_before_the_declaration(tmp_path, lead):
    assert read_text(tmp_path, lead + declared("UTF-8")).names == [NAME]


LIES = {
    "Windows as UTF-8": declared("UTF-8").encode("cp1252"),
    "Windows, undeclared": named(NAME).encode("cp1252"),
    "Windows as Latin-1": declared("ISO-8859-1").encode("cp1252"),
    "Windows as UTF-16": declared("UTF-16").encode("cp1252"),
    "UTF-8 as Latin-1": declared("ISO-8859-1", "m³").encode(),
    "UTF-8 as Windows": declared("windows-1252").encode(),
    "UTF-8 as Windows, far down": declared("windows-1252", " " * 3_000_000 + "é").encode(),
    "UTF-8 as Latin-2": declared("ISO-8859-2", "Żory").encode(),
    "UTF-8 as ASCII": declared("US-ASCII").encode(),
    "UTF-8 as UTF-16": declared("UTF-16").encode(),
    "partly UTF-8": declared("windows-1252", "é ?").encode().replace(b" ?", b" \xe9"),
    "UTF-16, unmarked and undeclared": named(NAME).encode("utf-16-be"),
    "no such encoding": declared("ANSI").encode("cp1252"),
}


@pytest.mark.parametrize("lie", LIES)
def test_a_false_declaration_is_refused(tmp_path, lie):
    (tmp_path / "a.txt").write_bytes(LIES[lie])
    (tmp_path / "b.xml").write_text(named("b"))
    result = Read(tmp_path)
    assert (result.names, result.codes) == (["b"], [("error", "bad_encoding")])
    assert result.problems[0].file.endswith("/a.txt")


def test_prefixes_and_comments(tmp_path):
    prefixed = re.sub(r"<(/?)", r"<\1es:", named("a")).replace("xmlns", "xmlns:es")
    assert read_text(tmp_path, prefixed.replace(">0<", "><!-- product -->0<")).names == ["a"]


def test_entities_are_never_read(tmp_path):
    (tmp_path / "other.txt").write_text("elsewhere")
    for definition in ('"text"', f'SYSTEM "{(tmp_path / "other.txt").as_uri()}"'):
        content = f"<!DOCTYPE ecoSpold [<!ENTITY e {definition}>]>" + named("X").replace("X", "&e;")
        result = read_text(tmp_path, content)
        assert (result.names, result.codes) == ([], [("error", "xml_entities")])


def test_a_dtd_gives_no_defaults(tmp_path):
    result = read_text(tmp_path, '<!DOCTYPE a [<!ATTLIST b unit CDATA "t">]>' + named("a"))
    assert (result.names, result.codes) == ([], [("error", "xml_entities")])


def test_an_outside_dtd_is_ignored(tmp_path):
    (tmp_path / "e.dtd").write_text('<!ENTITY e "text">')
    content = f'<!DOCTYPE ecoSpold SYSTEM "{(tmp_path / "e.dtd").as_uri()}">{named("QQ")}'
    assert read_text(tmp_path, content).names == ["QQ"]
    result = read_text(tmp_path, content.replace("QQ", "a&e;"))
    assert (result.names, result.codes) == ([], [("error", "malformed_xml")])


def test_depth_limit(tmp_path):
    def nested(depth):  # processInformation is the fourth level.
        return file1(dataset1(more="<a>" * (depth - 4) + "</a>" * (depth - 4)))

    assert read_text(tmp_path, nested(64)).names == ["steel"]
    for depth in (65, 5000):
        with pytest.raises(LimitError, match="CRADLEGRAPH_MAX_XML_DEPTH"):
            read_text(tmp_path, nested(depth))


@pytest.mark.parametrize("count", [1, 3, 6000])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_each_dataset_of_a_file_arrives_once(tmp_path, count, encoding):
    names = [f"é{number}" for number in range(count)]
    content = file1(*(dataset1(name=name) for name in names))
    assert read_text(tmp_path, content.encode(encoding)).names == names


def test_a_cut_file_gives_its_whole_datasets_and_no_part_of_one(tmp_path):
    content = file1(dataset1(name="a"), dataset1(name="b"))
    result = read_text(
        tmp_path, '\n\n<?xml version="1.0"?>' + content[: content.rindex("</flowData>")]
    )
    assert (result.names, result.codes) == (["a"], [("error", "malformed_xml")])
    assert "line 3" in result.problems[0].cause


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[(" 1.5E3 ", 1500), ("1,5", 1.5), ("0,234", 0.234), ("-1,234E-3", -0.001234)],
        *[("1234,567", 1234.567), ("\N{MINUS SIGN}2", -2), ("1.234", 1.234)],
        *[(text, None) for text in ("1,234", "-12,000", "1.234,5", "1_0", "NaN", "INF", "1e999")],
    ],
)
def test_numbers(text, expected):
    assert values.number(text) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[("2009", "2009"), ("2009-07:00", "2009"), ("2009-03Z", "2009-03")],
        *[("2009-12-31-07:00", "2009-12-31"), (" 2009/3/1 ", "2009-03-01")],
        *[("2009-12-31 10:00:00+01:00", "2009-12-31T10:00:00+01:00")],
        *[("01/02/2024", None), ("2009-02-30", None), ("2009-10", "2009-10")],
    ],
)
def test_dates(text, expected):
    assert values.date(text) == expected


def test_a_node_keeps_whatever_was_not_read():
    log = ProblemLog("file")
    xml = """<a id="1" size="big" ok="True"><t xml:lang="de">Stahl</t><t xml:lang="en-GB">steel</t>
        <b c="2"><d>3</d></b>loose</a>"""
    node = Node(etree.fromstring(xml), log)
    assert (node.get("id"), node.number("size"), node.flag("ok")) == ("1", None, True)
    assert (node.text("t"), node.child("b").integer("c")) == ("steel", 2)
    assert [(extra.path, extra.value) for extra in node.rest()] == [
        ("@size", "big"),
        ("t[1][@xml:lang='de']", "Stahl"),
        ("b/d", "3"),
        (".", "loose"),
    ]
    assert [problem.code for problem in log.problems()] == ["unreadable_value"]
