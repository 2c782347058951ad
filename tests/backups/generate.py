"""Writes the stored backup of the present format version: `python -m tests.backups.generate`.

It starts a Neo4j of its own. test_stored_formats.py works out the figures.
"""

import os
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from api.services.editing import set_amount
from api.services.workspace import open_workspace
from graph_model.store.migrations import format_version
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
account add ada
account add bo
token add bo --label fixture
access --db base --visibility public
access --db own --add bo
"""


def generate(target: Path, folder: Path) -> None:
    def cradlegraph(*arguments: str) -> None:
        command = [sys.executable, "-m", "api.cli", *arguments]
        subprocess.run(command, cwd=folder, input=PASSWORD, text=True, check=True)

    os.environ.pop("NEO4J_URI", None)
    os.environ["CRADLEGRAPH_HOME"] = str(folder / "home")
    ecospold.write(folder / "base", BASE, version=2)
    ecospold.write(folder / "bike", [BIKE], version=1, method=False)
    (folder / "ride.csv").write_text(SHEET)
    (folder / "panel.csv").write_text(PANEL)
    try:
        for line in COMMANDS.strip().splitlines():
            cradlegraph(*shlex.split(line))
        with open_workspace() as workspace:
            set_amount(workspace, "solar", "panel", 1, 40)  # which makes its result stale
        cradlegraph("backup", str(target), "--overwrite")
    finally:
        cradlegraph("server", "stop")
    target.chmod(0o644)


if __name__ == "__main__":
    name = f"format-{format_version()}.backup"
    with tempfile.TemporaryDirectory() as scratch:
        generate(Path(__file__).resolve().with_name(name), Path(scratch))
