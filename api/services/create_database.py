"""Making a database with nothing in it, to enter records by hand."""

from collections.abc import Sequence

from cradlegraph.api.services.core.databases import check_name
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.linking.relink import choose_backgrounds
from cradlegraph.graph_model.errors import ConflictError
from cradlegraph.graph_model.store.revisions.view import DatabaseState


def create_database(workspace: Workspace, name: str, backgrounds: Sequence[str]) -> DatabaseState:
    check_name(name)
    reason = "The database was made"
    with workspace.writing(
        name, relinks=True, new_backgrounds=backgrounds, reason=reason
    ) as revision:
        if revision.published:
            raise ConflictError(f'There is a database "{name}" already. Choose another name.')
        choose_backgrounds(revision, workspace.view(), backgrounds)
        revision.publish()
    return workspace.view().databases[name]
