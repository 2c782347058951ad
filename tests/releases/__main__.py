"""Records the interface of the present version: `python -m tests.releases`."""

import os
import re
import tempfile
from importlib.metadata import version
from pathlib import Path

import graphql

from cradlegraph.api.graphql.schema import schema
from cradlegraph.api.services.admin.server import managed_server
from cradlegraph.api.services.core.workspace import open_workspace
from cradlegraph.graph_model.progress import SILENT
from tests.releases.interface import FOLDER, parts
from tests.releases.json_keys import keys


def schema_lines():
    undescribed = re.sub(r'""".*?"""', "", str(schema), flags=re.DOTALL)
    for definition in graphql.parse(undescribed).definitions:
        yield " ".join(graphql.print_ast(definition).split())


def record(release, scratch):
    os.environ.pop("NEO4J_URI", None)
    os.environ["CRADLEGRAPH_HOME"] = str(scratch / "home")
    try:
        with open_workspace() as workspace:
            files = {"schema.graphql": schema_lines(), "parts.txt": sorted(parts(workspace))}
        found = sorted(keys(scratch, "release").items())
    finally:
        managed_server(SILENT).stop()
    files["json.txt"] = [f"{path}: {' '.join(sorted(own))}" for path, own in found if own]
    release.mkdir(exist_ok=True)
    for name, lines in files.items():
        (release / name).write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        record(FOLDER / version("cradlegraph"), Path(folder))
