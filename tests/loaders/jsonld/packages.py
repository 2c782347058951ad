"""Small openLCA exports, written by hand in the words of schema version 2."""

import json
from pathlib import Path

from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.loaders import registry
from cradlegraph.loaders.common.reading import Dataset
from cradlegraph.loaders.formats.jsonld.vocabulary import FOLDERS


def ref(id, **more):
    return {"@id": id, **more}


def entity(kind, id, **more):
    return {"@type": kind, "@id": id, "name": id, **more}


def group(id, **factors):
    units = [
        ref(f"u-{name}", name=name, conversionFactor=factor, isRefUnit=factor == 1)
        for name, factor in factors.items()
    ]
    return [
        entity("UnitGroup", f"g-{id}", units=units),
        entity("FlowProperty", id, unitGroup=ref(f"g-{id}")),
    ]


def flow(id, kind="PRODUCT", category=None, **properties):
    factors = [
        {"flowProperty": ref(name), "conversionFactor": factor, "isRefFlowProperty": name == "mass"}
        for name, factor in {**properties, "mass": 1.0}.items()
    ]
    return entity(
        "Flow",
        id,
        name=id.title(),
        flowType=f"{kind}_FLOW",
        category=category,
        flowProperties=factors,
    )


def exchange(flow, amount, unit="kg", quantity="mass", **more):
    return {
        "flow": ref(flow),
        "amount": amount,
        "unit": ref(f"u-{unit}"),
        "flowProperty": ref(quantity),
        **more,
    }


def process(id, product, *exchanges, **more):
    listed = [exchange(product, 1.0, isQuantitativeReference=True), *exchanges]
    numbered = [{"internalId": 10 + position, **e} for position, e in enumerate(listed)]
    return entity("Process", id, exchanges=numbered, **more)


BASICS = [
    *group("mass", kg=1, t=1000, sack=50),
    *group("energy", MJ=1, kWh=3.6),
    flow("steel"),
    flow("slag"),
    flow("coal", energy=24.0),
    flow("ash", "WASTE"),
    flow("co2", "ELEMENTARY", "Elementary flows/Emission to air/unspecified"),
    flow("ore", "ELEMENTARY", "Elementary flows/Resource/in ground"),
]


def folder(path: Path, *entities, spell=lambda text: text.encode()) -> Path:
    for content in {(e["@type"], e["@id"]): e for e in (*BASICS, *entities)}.values():
        file = path / FOLDERS[content["@type"]] / f"{content['@id']}.json"
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(spell(json.dumps(content, ensure_ascii=False)))
    return path


class Read:
    def __init__(self, path: Path) -> None:
        readings = registry.read([path])
        self.records = [r.record if isinstance(r, Dataset) else r for r in readings]
        self.codes = [problem.code for problem in self.every(Problem)]

    def every(self, kind):
        return [record for record in self.records if isinstance(record, kind)]

    def one(self, kind, name=None):
        [result] = [r for r in self.every(kind) if name is None or r.name == name]
        return result
