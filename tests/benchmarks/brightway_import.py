"""Brightway's import, as a program of its own, so that it is timed and watched as ours is."""

import csv
import json
import sys
import zipfile
from collections import defaultdict
from pathlib import Path

import bw2data


def load(world: Path, scratch: Path) -> dict:
    import bw2io

    with zipfile.ZipFile(world / "world.zip") as archive:
        archive.extractall(scratch)
    importer = bw2io.SingleOutputEcospold2Importer(
        scratch / "datasets", "world", "biosphere", add_product_information=False
    )
    # The archive has no master data, so the flows are taken from what has just been parsed.
    exchanges = (e for dataset in importer.data for e in dataset["exchanges"])
    flows = {e["flow"]: e for e in exchanges if e["type"] == "biosphere"}
    biosphere = bw2data.Database("biosphere")
    biosphere.write(
        {
            ("biosphere", code): {"name": e["name"], "unit": e["unit"], "type": "emission"}
            for code, e in flows.items()
        }
    )
    importer.apply_strategies()
    database = importer.write_database(check_typos=False)
    ids, factors = {flow["code"]: flow.id for flow in biosphere}, defaultdict(list)
    with (world / "method.csv").open(newline="") as file:
        for row in csv.DictReader(file):
            if row["flow_id"] in ids:
                factors[row["category"]].append((ids[row["flow_id"]], float(row["factor"])))
    for category, values in factors.items():
        bw2data.Method((category,)).write(values)
    return {"processes": len(database), "found": len(database.search("steel"))}


def score(world: Path) -> dict:
    from bw2calc import FastScoresOnlyMultiLCA

    with (world / "expected.csv").open(newline="") as file:
        amounts = {r["activity_id"]: float(r["reference_amount"]) for r in csv.DictReader(file)}
    demands = {
        node["activity"]: {node.id: amounts[node["activity"]]}
        for node in bw2data.Database("world")
        if node["activity"] in amounts
    }
    config = {"impact_categories": list(bw2data.methods)}
    packages = [bw2data.Database(name).datapackage() for name in ("world", "biosphere")]
    packages += [bw2data.Method(name).datapackage() for name in bw2data.methods]
    lca = FastScoresOnlyMultiLCA(demands, config, packages, direction="adjoint")
    columns = lca.calculate().values.T.tolist()
    return {
        process: [
            {"category": name, "score": value}
            for (name,), value in zip(lca.precalculated, column, strict=True)
        ]
        for process, column in zip(lca.demand_keys, columns, strict=True)
    }


if __name__ == "__main__":
    step, *folders = sys.argv[1:]
    answer = {"load": load, "score": score}[step](*map(Path, folders))
    print(f"\n{json.dumps(answer)}")
