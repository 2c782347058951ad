"""Builds the ISO/TS 14048 dataset of a roll-up."""

from msgspec.structs import replace

from cradlegraph.compute.calculation.demand import choose_column
from cradlegraph.compute.matrices.solved import SolvedModel
from cradlegraph.compute.modelling.definitions import MOST_LINKED
from cradlegraph.compute.modelling.library import Library
from cradlegraph.compute.modelling.product_systems import stored_flows
from cradlegraph.compute.modelling.roll_up import roll_up
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.curation.kinds import label_of
from cradlegraph.graph_model.records.documentation import (
    Administration,
    Modelling,
    ProcessDescription,
    TechnologyDescription,
)
from cradlegraph.graph_model.records.nomenclatures import (
    Aggregation,
    AllocationMethod,
    Format,
    ProcessType,
)
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.study.contents import ProcessContents, RollUp, RollUpRecipe


class RollUpBuilder:
    """Sums up the chain of `source`, whose uid in the model is `uid`, and makes a process of it."""

    def __init__(
        self, solved: SolvedModel, uid: str, source: Process, recipe: RollUpRecipe
    ) -> None:
        self._solved, self._source = solved, source
        root = choose_column(solved, uid, recipe.product or None)
        column = solved.columns[root]
        self.summed = roll_up(solved, root, recipe)
        self.members = {c.process.key: c.process.stored_uid for c in self.summed.inside}
        self.is_modelled = bool(solved.model.changes or solved.model.required)
        product = column.flow.key if recipe.product else ""
        self.recipe = replace(recipe, process=source.key, product=product)
        self._providers = {e.provider_id for e in self.summed.exchanges if e.provider_id}
        self._scope = "Gate to gate" if self._providers else "Cradle to gate"
        suffix = "" if column.product.is_reference else f": {column.flow.name}"
        self.default_name = f"{source.name}{suffix}, {self._scope.lower()}"

    def build(
        self, key: str, name: str, library: Library, fingerprint: str = "", created: str = ""
    ) -> Process:
        if key in self.members or key in self._providers:
            raise InvalidRequestError(
                f'"{name}" is in the chain that it would stand for. '
                "Give the new roll-up another name."
            )
        source, summed = self._source, self.summed
        records_flows = len(self.members) <= MOST_LINKED and not self.is_modelled
        linked = library.processes(list(self.members.values())) if records_flows else []
        contents = ProcessContents(
            members=tuple(self.members),
            flows=tuple(stored_flows(linked)),
            reference_process=source.key,
            roll_up=RollUp(self.recipe, fingerprint, summed.gaps, summed.is_incomplete),
        )
        return Process(
            key,
            key,
            name,
            Format.NATIVE,
            source.location,
            ProcessType.PARTLY_AGGREGATED if self._providers else ProcessType.AGGREGATED,
            source.is_infrastructure,
            summed.exchanges,
            technology_names=source.technology_names,
            description=self._description(contents),
            modelling=self._modelling(),
            administration=Administration(created=created),
        )

    def _description(self, contents: ProcessContents) -> ProcessDescription:
        original, label = self._source.description, label_of(self._source)
        summary = f"The sum of {len(self.members):,} processes in the supply chain of {label}."
        return ProcessDescription(
            comment=f"{summary}\n{original.comment}".strip(),
            classifications=original.classifications,
            technical_scope=self._scope,
            aggregation=Aggregation.VERTICAL,
            technology=TechnologyDescription(original.technology.summary, contents=contents),
            time=original.time,
            geography=original.geography,
        )

    def _modelling(self) -> Modelling:
        solved = self._solved
        is_default = solved.allocation is AllocationMethod.DEFAULT
        method = "its own method" if is_default else f"the method {solved.allocation}"
        explanation = f"Each multi-output process in the chain is allocated by {method}."
        inside = {column.key for column in self.summed.inside}
        changes = [
            change.description
            for change, columns in solved.model.changes
            if any(solved.columns[k].key in inside for k in columns)
        ]
        return Modelling(
            intended_application=self._source.modelling.intended_application,
            data_treatment="\n".join(changes),
            completeness="\n".join(self.summed.gaps),
            allocation_explanation=explanation,
        )
