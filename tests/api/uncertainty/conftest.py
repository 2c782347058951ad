import uuid

import pytest

from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.importing.imports import import_files
from tests.api.uncertainty.studies import Study


@pytest.fixture(scope="session")
def study_of(graph):
    """Imports a file or folder into a new database."""

    def imported(path, backgrounds=None):
        workspace, name = Workspace(graph, resident=True), f"sampled-{uuid.uuid4().hex[:8]}"
        import_files(workspace, [path], name, backgrounds=backgrounds)
        return Study(workspace, name)

    return imported
