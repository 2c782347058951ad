import re
from pathlib import Path

import graphql
import pytest

from cradlegraph.api.graphql.limits import documents
from cradlegraph.api.graphql.limits.cost import LENGTHS, POINTS, cost_of
from cradlegraph.api.graphql.schema import schema
from cradlegraph.graph_model import settings

ROOT = Path(__file__).parents[3]
SCHEMA = schema._schema


def cost(query, **variables):
    document, faults = documents.parse_and_validate(SCHEMA, query)
    assert not faults
    return cost_of(SCHEMA, document, graphql.get_operation_ast(document), variables)


def test_costs_worked_by_hand():
    # database, processes and totalCount, nodes, and two fields for each of the page
    page = """query($n: Int! = 7) { database { processes(first: $n) { totalCount ...Page } } }
        fragment Page on ProcessConnection { nodes { id ... on Process { name } } }"""
    assert [cost(page), cost(page, n=0), cost(page, n=200)] == [4 + 14, 4, 4 + 400]
    assert cost("{ database { processes { nodes { result { amount } } } } }") == 3 + 50 * 101
    two = '{ compare(demands: [{process: "a"}, {process: "b"}]) { demands { total } } }'
    assert cost(two) == 2 * 100 + 1 + 2


def test_the_weights_name_fields_that_exist():
    for name in (*POINTS, *LENGTHS):
        kind, field = name.split(".")
        assert field in SCHEMA.type_map[kind].fields


def largest(kind):
    """A value as costly as the explorer ever sends."""
    kind = graphql.get_nullable_type(kind)
    if graphql.is_list_type(kind):
        return [largest(kind.of_type)] * int(settings.MAX_COMPARED.default)
    if graphql.is_input_object_type(kind):
        fields = kind.fields.items()
        return {n: largest(f.type) for n, f in fields if graphql.is_required_input_field(f)}
    if graphql.is_enum_type(kind):
        return next(iter(kind.values))
    return {"Int": 1000, "Float": 1.0, "Boolean": True}.get(kind.name, "a")


def shipped_queries():
    source = ROOT / "api" / "web" / "src"
    texts = [path.read_text("utf-8") for path in source.rglob("*.graphql")]
    texts.append(graphql.get_introspection_query())
    for path in (*source.rglob("*.ts*"), ROOT / "README.md", *ROOT.glob("docs/**/*.md")):
        if "generated" not in path.parts:
            texts += re.findall(r"(?:graphql\(`|```graphql\n)(.*?)`", path.read_text("utf-8"), re.S)
    # The explorer's files use one another's fragments.
    defining = {name: text for text in texts for name in re.findall(r"fragment (\w+) on", text)}
    for text in texts:
        parts = [text]
        for part in parts:
            used = dict.fromkeys(defining[name] for name in re.findall(r"\.\.\.(\w+)", part))
            parts += [other for other in used if other not in parts]
        whole = graphql.parse("\n".join(parts))
        for alone in graphql.separate_operations(whole).values():
            yield graphql.get_operation_ast(alone), graphql.print_ast(alone)


def test_what_the_explorer_and_the_manual_send_has_room_to_spare(monkeypatch):
    for limit in (settings.MAX_QUERY_TOKENS, settings.MAX_QUERY_ALIASES):
        monkeypatch.setenv(limit.name, str(limit.default / 4))
    costs = {}
    for operation, query in shipped_queries():
        variables = {
            v.variable.name.value: largest(graphql.type_from_ast(SCHEMA, v.type))
            for v in operation.variable_definitions or ()
        }
        costs[query] = cost(query, **variables)
    assert len(costs) > 50
    assert {q: c for q, c in costs.items() if not 0 < c < settings.MAX_QUERY_COST.default / 4} == {}


@pytest.mark.parametrize(("padding", "is_kept"), [(0, True), (10_000, False)])
def test_only_short_queries_are_kept_parsed(padding, is_kept):
    query = "{ __typename }" + " " * padding
    first, again = (documents.parse_and_validate(SCHEMA, query)[0] for _ in range(2))
    assert (first is again) == is_kept
