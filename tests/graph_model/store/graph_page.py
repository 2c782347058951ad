"""Writes the tables of docs/graph.md from the node classes.

Run it as `python -m tests.graph_model.store.graph_page`.
"""

import re
from pathlib import Path

from cradlegraph.graph_model.nodes.base import Cradlegraph, JsonProperty, Revised, stored_properties
from cradlegraph.graph_model.nodes.catalogue import NODE_CLASSES

PAGE = Path(__file__).parents[3] / "docs" / "graph.md"


def properties_of(declaring, inherited=()):
    return ", ".join(
        f"`{name}`*" if isinstance(declared, JsonProperty) else f"`{name}`"
        for name, declared in stored_properties(declaring).items()
        if name not in inherited
    ).replace("*", r"\*")


def meaning_of(declaring):
    return " ".join(declaring.__doc__.split())


def node_rows(*, revised):
    inherited = stored_properties(Revised if revised else Cradlegraph)
    for node in NODE_CLASSES:
        if issubclass(node, Revised) == revised:
            yield f"`{node.__label__}`", meaning_of(node), properties_of(node, inherited)


def relationship_rows():
    for node in NODE_CLASSES:
        for _, declared in node.__all_relationships__:
            declared.lookup_node_class()
            name, target, model = map(
                declared.definition.get, ("relation_type", "node_class", "model")
            )
            pattern = f"`({node.__label__})-[:{name}]->({target.__label__})`"
            yield (pattern, meaning_of(model), properties_of(model)) if model else (pattern, "", "")


def with_current_tables(text):
    """Returns the page with new rows in each table, which is known by its first heading."""
    tables = {
        "Node of a revision": node_rows(revised=True),
        "Other node": node_rows(revised=False),
        "Relationship": sorted(relationship_rows(), key=lambda row: not row[1]),
    }
    for heading, rows in tables.items():
        [table] = re.finditer(rf"^\| {heading} \|.*\n\|-.*\n((?:\|.*\n)*)", text, re.MULTILINE)
        lines = "".join(f"| {' | '.join(row)} |\n" for row in rows)
        text = text[: table.start(1)] + lines + text[table.end(1) :]
    return text


if __name__ == "__main__":
    PAGE.write_text(with_current_tables(PAGE.read_text("utf-8")), "utf-8")
