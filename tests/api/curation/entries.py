"""Small entries, and the people who work on them."""

import re
import tomllib
from pathlib import Path

from cradlegraph.api.services.curation.entries import entry_for
from cradlegraph.graph_model.records.curation.drafts import Entry
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from tests.ecospold import emits, makes, process, uses

# 1 kg of steel: 1 + 2 * 0.5 = 2 kg CO2.
MILL = process("mill", makes("steel", 1), uses("power", 2, "kWh"), emits("CO2", 1))
PLANT = process("plant", makes("power", 1, "kWh"), emits("CO2", 0.5))
MANUAL = (Path(__file__).parents[3] / "docs" / "curation.md").read_text("utf-8")
GENERATOR = re.search(r"```toml\n(.*?)```", MANUAL, re.DOTALL)[1]


def row(flow, amount, unit="kg", **more):
    return {"flow": flow, "amount": amount, "unit": unit} | more


def emission(name, amount, **flow):
    return row({"name": name, "compartment": ["air"]} | flow, amount)


def forge(*more, steel=3, **fields):
    """1 kg of nails takes 3 kg of steel, and so 6 kg CO2."""
    exchanges = [row("nail", 1), row("steel", steel, direction="input"), *more]
    record = {"name": "forge", "location": "CH", "exchanges": exchanges} | fields
    return Entry(RecordKind.PROCESS, record, reason="Measured in 2024")


def generator():
    return tomllib.loads(GENERATOR)["record"]


def opened(workspace, database, reference, kind=RecordKind.PROCESS, **options):
    return entry_for(workspace.view(), database, kind, reference, **options)
