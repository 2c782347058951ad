"""Query parameters that several routes take. Names may be in GraphQL's capitals too."""

from typing import Annotated

from fastapi import Query
from pydantic import BeforeValidator

from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, ExportFormat

Allocation = Annotated[
    AllocationMethod, BeforeValidator(lambda text: text.lower() or AllocationMethod.DEFAULT)
]
Format = Annotated[ExportFormat, BeforeValidator(str.lower), Query(alias="format")]
