"""Results as the last `compute` stored them."""

import strawberry

from cradlegraph.api.graphql.core.fields import resolver
from cradlegraph.api.graphql.core.mirror import mirror
from cradlegraph.api.services.calculation.results import InventoryFlow, LabelledResult, Score
from cradlegraph.graph_model.records.study.calculation import GapCounts, MethodGap, StoredRange
from cradlegraph.graph_model.records.study.sampling import Sampling


@strawberry.type(description="The stored result for one `unit` of one product.")
class StoredResult:
    written: strawberry.Private[LabelledResult]

    @resolver("The id of the product's flow.")
    def product_id(self) -> str:
        return self.written.product.id

    @resolver("The name of the product's flow.")
    def product_name(self) -> str:
        return self.written.product.name

    @resolver("The unit of the product's exchange.")
    def unit(self) -> str:
        return self.written.record.unit

    @resolver("The revision of the database that it was calculated from.")
    def revision(self) -> int:
        return self.written.calculation.revision

    @resolver("When it was calculated, in ISO 8601.")
    def computed_at(self) -> str:
        return self.written.calculation.computed_at

    @resolver("Whether anything that it rests on may have changed since.")
    def is_stale(self) -> bool:
        return self.written.is_stale

    @resolver(graphql_type=mirror(tuple[Score, ...]), description="The impact in every category.")
    def scores(self) -> list[Score]:
        return self.written.scores()

    @resolver(
        graphql_type=mirror(tuple[InventoryFlow, ...] | None),
        description="The elementary flows. Null unless inventories were stored, or if it is stale "
        "and some of its flows are gone.",
    )
    def inventory(self) -> tuple[InventoryFlow, ...] | None:
        return self.written.inventory()

    @resolver(
        graphql_type=mirror(GapCounts),
        description="How much it leaves out. The process's `result` names each gap.",
    )
    def gaps(self) -> GapCounts:
        return self.written.record.gaps

    @resolver("How many of its flows each method leaves out.", mirror(tuple[MethodGap, ...]))
    def uncharacterised(self) -> list[MethodGap]:
        return self.written.uncharacterised()

    @resolver("How its ranges were sampled. Null if it has none.", mirror(Sampling | None))
    def sampling(self) -> Sampling | None:
        return self.written.calculation.sampling

    @resolver(
        "The uncertainty of each score. Empty if none was sampled, or if all samples failed.",
        mirror(tuple[StoredRange, ...]),
    )
    def ranges(self) -> list[StoredRange]:
        return self.written.ranges()

    @resolver("How many samples have no result for it, and are not in its ranges.")
    def failed_samples(self) -> int:
        return self.written.record.failed_samples
