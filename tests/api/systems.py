"""The links and inventories of a stored database, to compare with those of another."""

from cradlegraph.api.services.calculation.models import database_model
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.store.read import extraction
from tests.compute.comparing import inventories_of, links_of


def links(workspace, database):
    return links_of(extraction.technosphere(workspace.view(), database))


def inventories(workspace, database):
    solved = database_model(workspace, workspace.view(), database, AllocationMethod.DEFAULT)
    return inventories_of(solved)
