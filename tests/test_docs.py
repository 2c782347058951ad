"""The manual names every command and setting, and its examples run."""

import asyncio
import re
from pathlib import Path

import pytest
import typer

from api.cli.main import app
from api.graphql.schema import schema
from api.services.demo import load_demo
from api.services.workspace import Workspace
from graph_model import settings

ROOT = Path(__file__).parents[1]
PAGES = {path: path.read_text("utf-8") for path in (ROOT / "README.md", *ROOT.glob("docs/*.md"))}


def examples(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [example for text in PAGES.values() for example in pattern.findall(text)]


def commands(group, prefix=""):
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from commands(command, f"{prefix}{name} ")
        else:
            yield prefix + name, command


def test_every_command_and_option_is_documented():
    usages = re.findall(r"`([^`]+)`", PAGES[ROOT / "docs" / "commands.md"])
    for name, command in commands(typer.main.get_command(app)):
        usage = next((u for u in usages if u == name or u.startswith(f"{name} ")), None)
        assert usage, name
        for group in ("CHOICES", "SAMPLING"):
            usage = usage.replace(f"[{group}]", usages[usages.index(group) + 1])
        for option in command.params:
            flags = [flag for flag in (*option.opts, *option.secondary_opts) if flag[:2] == "--"]
            if flags and not option.hidden:
                assert any(flag in usage for flag in flags), (name, flags)


def test_every_setting_is_documented_with_its_default():
    page = PAGES[ROOT / "docs" / "settings.md"]
    for setting in vars(settings).values():
        if isinstance(setting, settings.Number):
            assert f"| `{setting.name}` | {setting.default:,} |" in page
        elif isinstance(setting, settings.Text | settings.Folder):
            assert f"| `{setting.name}` |" in page


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target in re.findall(r"\]\((?!http)([^)#]+)", text):
            assert (path.parent / target).exists(), (path.name, target)


def test_ci_runs_the_readmes_test_command():
    [command] = [line for line in PAGES[ROOT / "README.md"].splitlines() if line.endswith("pytest")]
    assert command in (ROOT / ".ci" / "run").read_text().splitlines()


@pytest.fixture(scope="module")
def demo(graph):
    workspace = Workspace(graph, resident=True)
    load_demo(workspace)
    return workspace


@pytest.mark.parametrize("query", examples("graphql"), ids=lambda query: str(len(query)))
def test_graphql_examples(demo, query):
    answer = asyncio.run(schema.execute(query, None, {"workspace": demo}))
    assert not answer.errors
    assert "[]" not in str(answer.data).replace("'warnings': []", "")


@pytest.mark.parametrize("query", examples("cypher"), ids=lambda query: str(len(query)))
def test_cypher_examples(demo, query):
    assert demo.graph.read(query)
