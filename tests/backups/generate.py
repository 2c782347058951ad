"""Writes the stored backup of the present format version: `python -m tests.backups.generate`.

It starts a Neo4j of its own. test_stored_formats.py works out the figures.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from cradlegraph.api.services.core.workspace import Workspace, open_workspace
from cradlegraph.api.services.curation import review
from cradlegraph.api.services.curation.comments import NewComment, add_comment
from cradlegraph.api.services.curation.drafts import OPEN, all_drafts
from cradlegraph.api.services.modelling.set_amount import set_amount
from cradlegraph.graph_model.records.access import AccountRole, Viewer
from cradlegraph.graph_model.records.curation.drafts import Verification
from cradlegraph.graph_model.store.migrations import format_version
from tests import ecospold
from tests.ecospold import emits, extracts, makes, process, uses

BASE = (
    process("mill", makes("steel", 1), emits("CO2", 2), extracts("ore", 1.5), location="CH"),
    process("forge", makes("steel", 1), emits("methane", 0.1), location="CN"),
    process("grid", makes("power", 1, "kWh"), emits("CO2", 0.5)),
)
BIKE = process("bike", makes("bike", 1), uses("steel", 3), emits("CO2", 1), location="CH")
SHEET = """process,type,flow,amount,unit,compartment,provider
ride,product,ride,1,kg,,
ride,input,bike,0.5,kg,,bike
ride,input,power,4,kWh,,grid
"""
PANEL = """process,type,flow,amount,unit,compartment
panel,product,sunpower,1,kWh,
panel,emission,CO2,20,g,air
"""
KILN = """reason = "{reason}"
[record]
id = "{name}"
name = "{name}"
parameters = [{{name = "gas", value = {gas}}}]
exchanges = [
  {{flow = "brick", amount = 1, unit = "kg"}},
  {{flow = {{name = "CO2", compartment = ["air"]}}, unit = "g", documentation.formula = "gas"}},
]
"""
KILNS = {"old": 600, "new": 200, "spare": 900, "planned": 100}
PASSWORD = "a password for a fixture"
COMMANDS = """
import base --db base
import bike ride.csv --db own --background base
pin steel forge --db own
system build ride --db own --name outing --amount 10
rollup build bike --db own --name "whole bike"
scenario save local --db own --swap "forge=>mill"
compute --db own --inventories
import panel.csv --db sheet
export --db sheet --format jsonld --out panel.zip
import panel.zip --db solar
export --db sheet --format ilcd --out panel-ilcd.zip
import panel-ilcd.zip --db solar-ilcd
delete --db sheet --yes
compute --db solar
create --db works
record save old.toml --db works
record save new.toml --db works
record save spare.toml --db works
record retire spare --db works --reason "Pulled down"
average build old new --db works --name "any kiln"
policy --db works --review-years 2 --reviewed-only
feed save monthly https://example.org/kilns.csv --db works
account add ada
account add bo
record save planned.toml --db works
token add bo --label fixture
access --db base --visibility public
access --db own --add bo
"""


def approve_the_draft(workspace: Workspace) -> None:
    [draft] = all_drafts(workspace.view(), "works", OPEN)
    review.submit_draft(workspace, "works", draft.id, 1)
    review.assign_reviewers(workspace, "works", draft.id, ["ada"])
    add_comment(workspace, "works", draft.id, NewComment("Low, but right", "exchanges[1].amount"))
    review.approve_draft(workspace, "works", draft.id, 1, Verification(100, 50, 25))


def generate(target: Path, folder: Path) -> None:
    def cradlegraph(*arguments: str) -> None:
        command = [sys.executable, "-m", "cradlegraph.api.cli", *arguments]
        subprocess.run(command, cwd=folder, input=PASSWORD, text=True, check=True)

    os.environ.pop("NEO4J_URI", None)
    os.environ["LOGNAME"] = "fixture"  # whom its changes are put down to
    os.environ["CRADLEGRAPH_HOME"] = str(folder / "home")
    ecospold.write(folder / "base", BASE, version=2)
    ecospold.write(folder / "bike", [BIKE], version=1, method=False)
    (folder / "ride.csv").write_text(SHEET)
    (folder / "panel.csv").write_text(PANEL)
    for name, gas in KILNS.items():
        (folder / f"{name}.toml").write_text(KILN.format(name=name, gas=gas, reason="Measured"))
    try:
        for line in COMMANDS.strip().splitlines():
            cradlegraph(*shlex.split(line))
        with open_workspace() as workspace:
            set_amount(workspace, "solar", "panel", 1, 40)  # which makes its result stale
            approve_the_draft(workspace.seen_by(Viewer("ada", AccountRole.ADMINISTRATOR)))
        cradlegraph("backup", str(target), "--overwrite")
    finally:
        cradlegraph("server", "stop")
    target.chmod(0o644)


if __name__ == "__main__":
    name = f"format-{format_version()}.backup"
    with tempfile.TemporaryDirectory() as scratch:
        generate(Path(__file__).resolve().with_name(name), Path(scratch))
