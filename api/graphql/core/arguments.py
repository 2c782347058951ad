"""The arguments that fields of every topic take."""

from typing import Annotated

import strawberry

from cradlegraph.api.graphql.core.mirror import mirror
from cradlegraph.graph_model.records.curation.kinds import RecordKind
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod

mirror(AllocationMethod)
mirror(RecordKind)
DatabaseName = Annotated[
    str | None,
    strawberry.argument(description="The database's name. Optional when there is only one."),
]
Reference = Annotated[str, strawberry.argument(description="Its key, id or name.")]
Kind = Annotated[RecordKind, strawberry.argument(description="The kind of record.")]
Reason = Annotated[str, strawberry.argument(description="Why the change is made.")]
Allocation = Annotated[
    AllocationMethod,
    strawberry.argument(description="How multi-output processes share their burden."),
]
