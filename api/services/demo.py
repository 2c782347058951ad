"""The built-in, illustrative database."""

from cradlegraph.api.services.browsing import find_all
from cradlegraph.api.services.computing import ComputeReport, compute_database
from cradlegraph.api.services.importing import ImportReport, import_files
from cradlegraph.api.services.product_systems import save_system
from cradlegraph.api.services.scenarios import save_scenario, scenarios
from cradlegraph.api.services.workspace import Workspace
from cradlegraph.graph_model.errors import NotFoundError
from cradlegraph.graph_model.files import temporary_folder
from cradlegraph.graph_model.records.process import Process
from cradlegraph.loaders.demo.archive import write_demo
from cradlegraph.loaders.demo.study import SCENARIO, SYSTEM

DEMO = "demo"


def load_demo(workspace: Workspace) -> tuple[ImportReport, ComputeReport]:
    """Never replaces, since a user may have added data of their own to the database."""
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
