"""A program that was written against a release still finds all that it used."""

import graphql
import pytest

from cradlegraph.api.graphql.schema import schema
from tests.access.visitors import forget_accounts
from tests.releases import json_keys
from tests.releases.interface import FOLDER, broken, parts

RELEASES = sorted(path.parent for path in FOLDER.glob("*/schema.graphql"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


def test_the_first_release_is_recorded():
    assert RELEASES[0].name == "0.1.0"


@each_release
def test_the_schema_takes_its_queries_with_the_same_defaults(release):
    released = graphql.build_schema((release / "schema.graphql").read_text("utf-8"))
    present = graphql.build_schema(str(schema))
    other_defaults = [
        change
        for change in graphql.find_dangerous_changes(released, present)
        if change.type is graphql.DangerousChangeType.ARG_DEFAULT_VALUE_CHANGE
    ]
    assert graphql.find_breaking_changes(released, present) + other_defaults == []


@each_release
def test_its_commands_routes_and_settings_remain(release, workspace):
    released = {*(release / "parts.txt").read_text("utf-8").splitlines()}
    assert broken(released, parts(workspace)) == []


def test_the_json_keys_of_every_release_remain(outside_server, graph, db, tmp_path):
    try:
        present = json_keys.keys(tmp_path, db)
    finally:
        forget_accounts(graph)
    for release in RELEASES:
        for line in (release / "json.txt").read_text("utf-8").splitlines():
            path, keys = line.split(": ")
            assert {*keys.split()} <= present[path], (release.name, path)


def test_every_command_that_prints_json_is_asked_for_its_keys():
    asked = {json_keys.command_of(line) for line in json_keys.TOUR.splitlines() if "--json" in line}
    printing = {
        name
        for name, command in json_keys.COMMANDS.items()
        if any("--json" in own.opts for own in command.params)
    }
    assert printing - asked == json_keys.NOT_TOURED


def test_what_counts_as_a_break():
    released = {"tree", "tree: 1", "tree: 1 is required", "tree: --depth"}
    added = {"tree: --width", "prune", "prune: 1", "prune: 1 is required"}
    assert broken(released, (released | added) - {"tree: 1 is required"}) == []
    assert broken(released, released - {"tree: --depth"}) == ["tree: --depth"]
    assert broken(released, released | {"tree: 2 is required"}) == ["tree: 2 is required"]
