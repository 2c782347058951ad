"""The manual's references match the product, its links lead somewhere, and its examples run."""

import asyncio
import json
import re
import shlex
from inspect import isclass
from pathlib import Path

import graphql
import pytest

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.databases.demo import load_demo
from cradlegraph.graph_model import errors, settings
from tests.graph_model.store.graph_page import with_current_tables
from tests.releases.interface import commands, known_settings, routes

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = {path: path.read_text("utf-8") for path in (*ROOT.glob("*.md"), *DOCS.glob("**/*.md"))}
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)
FLAG = re.compile(r"(?<![\w-])--[a-z][\w-]*")


def page(name):
    return PAGES[DOCS / f"{name}.md"]


def first_cells(text, heading):
    """What stands in backticks in the first column of the tables under this column heading."""
    tables = re.findall(rf"^\| {heading} \|.*\n((?:\|.*\n)+)", text, re.MULTILINE)
    cells = [re.split(r"(?<!\\)\|", row)[1] for table in tables for row in table.splitlines()]
    return re.findall(r"`([^`]+)`", " ".join(cells))


def options_of(command):
    spellings = [(*o.opts, *o.secondary_opts) for o in command.params if not o.hidden]
    return [flags for names in spellings if (flags := {*filter(FLAG.fullmatch, names)})]


COMMANDS = {name: options_of(command) for name, command in commands()}


def command_of(usage):
    return next((name for name in COMMANDS if f"{usage} ".startswith(f"{name} ")), usage)


def shell_lines(block):
    return block.replace("\\\n", " ").splitlines()


def test_the_reference_has_exactly_the_commands_and_their_options():
    groups = dict(re.findall(r"`([A-Z]+)` stands for\s+`([^`]+)`", page("commands")))
    documented = {}
    for usage in first_cells(page("commands"), "Command"):
        spelt_out = re.sub(r"\[([A-Z]+)\]", lambda group: groups.get(group[1], ""), usage)
        documented.setdefault(command_of(usage), set()).update(FLAG.findall(spelt_out))
    assert documented.keys() == COMMANDS.keys()
    for name, options in COMMANDS.items():
        assert not [flags for flags in options if not flags & documented[name]], name
        assert not documented[name].difference(*options), name


def test_other_pages_use_only_commands_and_options_that_exist():
    for path, text in PAGES.items():
        lines = [line for _, block in BLOCK.findall(text) for line in shell_lines(block)]
        for line in (*lines, *re.findall(r"`([^`]+)`", BLOCK.sub("", text))):
            line = " ".join(line.split())
            if called := re.search(r"(?:^|bin/|run |app )cradlegraph ([a-z][^#&|]*)", line):
                line = called[1]
                assert command_of(line) in COMMANDS, (path.name, line)
            if options := COMMANDS.get(command_of(line)):
                assert not {*FLAG.findall(line)}.difference(*options), (path.name, line)


def test_the_reference_has_exactly_the_settings_and_their_defaults():
    known = known_settings()
    assert sorted(first_cells(page("settings"), "Name")) == sorted(known)
    for name, setting in known.items():
        if isinstance(setting, settings.Number):
            assert f"| `{name}` | {setting.default:,} |" in page("settings")
    of_tests = {"CRADLEGRAPH_CORPUS", "CRADLEGRAPH_FUZZ", "CRADLEGRAPH_KILL_POINTS"}
    for path, text in PAGES.items():
        assert {*re.findall(r"CRADLEGRAPH_\w+", text)} <= {*known, *of_tests}, path.name


def test_the_reference_has_exactly_the_error_codes():
    classes = filter(isclass, vars(errors).values())
    codes = {kind.code for kind in classes if issubclass(kind, errors.CradlegraphError)}
    assert {*first_cells(page("graphql"), "Code")} == codes - {errors.CradlegraphError.code}


def test_the_reference_has_exactly_the_routes(workspace):
    documented = {re.split(r"[?\[]", cell)[0] for cell in first_cells(page("graphql"), "Route")}
    assert documented == {*dict(routes(workspace)), "GET /"}


def test_the_graph_pages_tables_are_up_to_date():
    remedy = "Run python -m tests.graph_model.store.graph_page"
    assert page("graph") == with_current_tables(page("graph")), remedy


def anchors(text):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", text), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links_lead_to_pages_and_headings_and_every_page_is_listed():
    listed = set()
    for path, text in PAGES.items():
        for name, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / name).resolve() if name else path
            assert target.exists(), (path.name, name)
            assert not anchor or anchor in anchors(PAGES[target]), (path.name, name, anchor)
            if path.name == ("formats.md" if target.parent.name == "formats" else "README.md"):
                listed.add(target)
    assert PAGES.keys() - listed == {ROOT / "README.md"}


def test_the_files_that_pages_name_exist():
    for path, text in PAGES.items():
        for name in re.findall(r"`((?:api|compute|graph_model|loaders|tests)/[\w/.]*)`", text):
            assert (ROOT / name).exists(), (path.name, name)


def test_the_graphql_fields_that_pages_name_exist():
    types = graphql.build_schema(str(schema)).type_map
    for path, text in PAGES.items():
        for kind, field in re.findall(r"`([A-Z]\w+)\.([a-z]\w*)`", text):
            assert field in types[kind].fields, (path.name, kind, field)


def test_ci_runs_the_readmes_test_command():
    [command] = [line for line in PAGES[ROOT / "README.md"].splitlines() if line.endswith("pytest")]
    assert command in (ROOT / ".ci" / "run").read_text().splitlines()


def test_the_tutorial(cli, tmp_path, monkeypatch):
    """A `text` block is a part of what the command before it prints."""
    monkeypatch.chdir(tmp_path)
    on_the_demo, _ = page("tutorial").split("## Real data in the browser")
    printed = ""
    for block in BLOCK.finditer(on_the_demo):
        language, content = block.groups()
        if language == "csv":
            name = re.findall(r"`(\w+\.csv)`", on_the_demo[: block.start()])[-1]
            Path(name).write_text(content, "utf-8")
        elif language == "text":
            assert " ".join(content.split()) in " ".join(printed.split())
        else:
            for line in shell_lines(content):
                outcome = cli(*shlex.split(line)[1:])
                assert outcome.status == 0, (line, outcome.err)
                printed = outcome.out


@pytest.fixture(scope="module")
def demo(graph):
    workspace = Workspace(graph, resident=True)
    load_demo(workspace)
    return workspace


async def last_answer(query, variables, workspace):
    if not query.startswith("subscription"):
        return await schema.execute(query, variables, {"workspace": workspace})
    answers = await schema.subscribe(query, variables, {"workspace": workspace})
    return [answer async for answer in answers][-1]


def test_graphql_examples(demo):
    blocks = [block for text in PAGES.values() for block in BLOCK.findall(text)]
    started = {}
    for (language, query), (following, content) in zip(
        blocks, [*blocks[1:], ("", "")], strict=True
    ):
        if language == "graphql":
            variables = json.loads(content) if following == "json" else started
            answer = asyncio.run(last_answer(query, variables, demo))
            assert not answer.errors, query
            shown = json.dumps(answer.data).replace('"warnings": []', "")
            assert "[]" not in shown, query
            assert all(answer.data.values()), query
            assert {*re.findall(r'"state": "(\w+)"', shown)} <= {"DONE", "PUBLISHED"}, query
            started = answer.data.get("startMonteCarlo", {})


def test_cypher_examples(demo):
    for text in PAGES.values():
        for language, query in BLOCK.findall(text):
            assert language != "cypher" or demo.graph.read(query), query
