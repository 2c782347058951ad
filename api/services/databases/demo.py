"""The built-in, illustrative database."""

from cradlegraph.graph_model.errors import NotFoundError
from cradlegraph.graph_model.files import temporary_folder
from cradlegraph.graph_model.records.process import Process
from cradlegraph.loaders.demo.archive import write_demo
from cradlegraph.loaders.demo.records import SCENARIO, SYSTEM
from ..calculation.compute import ComputeReport, compute_database
from ..core.lookup import find_all
from ..core.workspace import Workspace
from ..importing.imports import ImportReport, import_files
from ..modelling.product_systems import save_system
from ..modelling.scenarios import save_scenario, scenarios

DEMO = "demo"


def load_demo(workspace: Workspace) -> tuple[ImportReport, ComputeReport]:
    """Imports and computes the demo. It never replaces, since a user may have added data."""
    with temporary_folder("The demo") as folder:
        archive = folder / "demo.zip"
        write_demo(archive)
        imported = import_files(workspace, [archive], DEMO)
    try:
        workspace.read(lambda view: find_all(view, DEMO, Process, SYSTEM.name))
    except NotFoundError:
        save_system(workspace, DEMO, SYSTEM)
    if not scenarios(workspace.view(), DEMO, SCENARIO.name):
        save_scenario(workspace, DEMO, SCENARIO)
    return imported, compute_database(workspace, DEMO, inventories=True)
