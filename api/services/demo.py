"""The built-in, illustrative database."""

import tempfile
from pathlib import Path

from api.services.computing import ComputeReport, compute_database
from api.services.importing import ImportReport, import_files
from api.services.workspace import Workspace
from loaders.demo.archive import write_demo

DEMO = "demo"


def load_demo(workspace: Workspace) -> tuple[ImportReport, ComputeReport]:
    """Never replaces, since a user may have added data of their own to the database."""
    with tempfile.TemporaryDirectory() as folder:
        archive = Path(folder) / "demo.zip"
        write_demo(archive)
        imported = import_files(workspace, [archive], DEMO)
    return imported, compute_database(workspace, DEMO, inventories=True)
