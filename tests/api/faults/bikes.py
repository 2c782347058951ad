"""Releases of a small database, any mixture of which gives a number that none of them gives."""

import asyncio
import os
import random

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.services.core.workspace import Workspace
from tests.ecospold import emits, makes, process, uses


def bike(steel):
    return process("bike", makes("bike", 1), uses("steel", steel))


def mill(co2, name="mill"):
    return process(name, makes("steel", 1), emits("CO2", co2))


def filler(count):
    return [process(f"part {n}", makes(f"part {n}", 1), uses("steel", 1)) for n in range(count)]


OLD = (bike(3), mill(2))  # 6 kg of CO2 a bike
UPDATE = (bike(4), mill(5))  # 20
OTHER = (bike(7), mill(11, "forge"))  # 77
FLEET = process("fleet", makes("fleet", 1), uses("bike", 10))


def asker(graph):
    def ask(query):
        answer = asyncio.run(schema.execute(query, None, {"workspace": Workspace(graph)}))
        assert not answer.errors, answer.errors
        return answer.data

    return ask


def warming(result):
    [found] = [row["score"] for row in result["scores"] if row["category"] == "warming"]
    return round(found, 9)


def seen(ask, db):
    """For each process that search finds: its score, its stored one and whether that is stale."""
    if {"name": db} not in ask("{ databases { name } }")["databases"]:
        return None
    scores = "scores { category score }"
    fields = f"name result {{ {scores} }} storedResults {{ isStale {scores} }}"
    search = f'search(text: "") {{ processes {{ nodes {{ {fields} }} }} }}'
    found = ask(f'{{ database(name: "{db}") {{ {search} }} }}')["database"]["search"]
    nodes = found["processes"]["nodes"]
    assert len({node["name"] for node in nodes}) == len(nodes)
    return {
        node["name"]: (
            warming(node["result"]),
            *(part for own in node["storedResults"] for part in (warming(own), own["isStale"])),
        )
        for node in nodes
    }


def census(graph, *databases):
    """What the graph holds of them, published or not."""
    query = """MATCH (n:Cradlegraph) WHERE n.database IN $names OR (n:Database AND n.name IN $names)
        RETURN labels(n), n.until IS NULL AND n.writer IS NULL, count(n), sum(COUNT { (n)-->() }),
            sum(COUNT { (n)-[r]->() WHERE r.until IS NOT NULL })"""
    return sorted((sorted(row[0]), *row[1:]) for row in graph.read(query, names=databases))


def kill_points(points, seed, usually=1):
    count = int(os.environ.get("CRADLEGRAPH_KILL_POINTS", usually))
    return sorted(random.Random(seed).sample(points, min(count, len(points))))
