"""The arguments that fields of every topic take."""

from typing import Annotated

from cradlegraph.api.graphql.core.fields import argument
from cradlegraph.api.graphql.core.mirror import mirror
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod

mirror(AllocationMethod)
mirror(RecordKind)
DatabaseName = Annotated[
    str | None, argument("The database's name. Optional when there is only one.")
]
Reference = Annotated[str, argument("Its key, id or name.")]
Kind = Annotated[RecordKind, argument("The kind of record.")]
Reason = Annotated[str, argument("Why the change is made.")]
Allocation = Annotated[AllocationMethod, argument("How multi-output processes share their burden.")]
