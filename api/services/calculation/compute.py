"""Results for every process of a database, written back to the graph."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import astuple

from cradlegraph.api.services.calculation.models import database_model
from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.compute.calculation.all_products import solve_all
from cradlegraph.compute.calculation.warnings import database_warnings
from cradlegraph.compute.matrices.solved import SolvedModel, no_product_caveat
from cradlegraph.compute.results import Caveat
from cradlegraph.graph_model import clock
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod, ProcessType
from cradlegraph.graph_model.records.record import Record
from cradlegraph.graph_model.records.study.calculation import Calculation, GapCounts, StoredResult
from cradlegraph.graph_model.records.study.sampling import Range, Sampling
from cradlegraph.graph_model.store.results import write_results
from cradlegraph.loaders.tables.csv_writer import write_csv

if TYPE_CHECKING:
    from cradlegraph.compute.uncertainty.runners import Runner

_CSV_HEADER = (
    *("process_id", "product_id", "name", "location", "unit", "method", "category", "score"),
    *("score_unit", "product", *GapCounts.__struct_fields__),
)
_RANGE_COLUMNS = (*Range.__struct_fields__, "samples", "failed_samples")


class ComputeReport(Record, frozen=True):
    """What a run over a whole database wrote back."""

    database: str
    """The database's name."""
    revision: int
    """The revision that was calculated."""
    allocation: AllocationMethod
    """The allocation that was asked for."""
    processes: int
    """How many processes have results."""
    results: int
    """How many results there are: one for each product."""
    impact_categories: int
    """How many scores each result has."""
    inventories: bool
    """Whether whole inventories were stored too."""
    left_out: tuple[Caveat, ...]
    """The processes that have no result, and why."""
    warnings: tuple[str, ...]
    """What the results leave out, summed up in sentences."""
    samples: int
    """How many samples the stored ranges rest on. 0 if there are none."""


def compute_database(
    workspace: Workspace,
    database: str | None,
    allocation: AllocationMethod = AllocationMethod.DEFAULT,
    *,
    inventories: bool = False,
    csv: Path | None = None,
    sampling: Sampling | None = None,
    on: "Runner | None" = None,
) -> ComputeReport:
    """With `sampling`, each score gets its range too."""
    name, progress = choose_database(workspace.view(), database).name, workspace.progress
    if sampling:  # These load the compiler.
        from cradlegraph.api.services.calculation.ranges import with_ranges
        from cradlegraph.compute.uncertainty.monte_carlo import check_sampling

        check_sampling(sampling, 1)
    with workspace.writing(name, reviewed=True) as revision:
        view = workspace.view()
        choose_database(view, name)  # It may have been deleted while this command waited.
        with progress.stage("Solving"):
            solved = database_model(workspace, view, name, allocation)
            results = list(solve_all(solved, name, inventories=inventories))
        remarks: list[str] = []
        if sampling:
            results, remarks = with_ranges(workspace, view, name, solved, results, sampling, on)
        if csv:
            header = (*_CSV_HEADER, *_RANGE_COLUMNS) if sampling else _CSV_HEADER
            write_csv(csv, header, _csv_rows(solved, results, sampling))
        calculation = Calculation(
            solved.revision,
            allocation,
            clock.now(),
            tuple(solved.impact.indicators),
            tuple(flow.key for flow in solved.flows) if inventories else (),
            tuple(solved.impact.covered_by().tolist()) if inventories else (),
            view.revisions(view.with_backgrounds(name)),
            sampling,
        )
        stored = [(solved.columns[column].process.uid, result) for column, result in results]
        with progress.stage("Writing results"):
            write_results(revision, calculation, stored)
    unsolved = [p for p in solved.productless.values() if p.type is not ProcessType.COMPOSITE]
    left_out = (*map(no_product_caveat, unsolved), *solved.left_out.values())
    warnings = list(database_warnings([r for _, r in results], solved.impact, solved.flows))
    if count := len(solved.productless) - len(unsolved):
        warnings.append(f"Product systems, which are calculated when asked for: {count:,}.")
    return ComputeReport(
        database=name,
        revision=solved.revision,
        allocation=allocation,
        processes=len({uid for uid, _ in stored}),
        results=len(results),
        impact_categories=len(calculation.indicators),
        inventories=inventories,
        left_out=tuple(dict.fromkeys(left_out)),
        warnings=(*warnings, *remarks),
        samples=sampling.samples if sampling else 0,
    )


def _csv_rows(
    solved: SolvedModel, results: list[tuple[int, StoredResult]], sampling: Sampling | None
) -> Iterator[list[object]]:
    methods = solved.impact.methods
    for index, result in results:
        process, product = solved.columns[index].process, solved.columns[index].flow
        about = [process.id, product.id, process.name, process.location, result.unit]
        gaps = {name: getattr(result, name) for name in GapCounts.__struct_fields__}
        missed = dict(zip(methods, result.uncharacterised_by_method, strict=True))
        for k, (i, score) in enumerate(zip(solved.impact.indicators, result.scores, strict=True)):
            gaps["uncharacterised_flows"] = missed[i.method]
            row = [*about, i.method, i.category, score, i.unit, product.name, *gaps.values()]
            if sampling:
                found = result.range_at(k)
                row += astuple(found) if found else [""] * len(Range.__struct_fields__)
                row += [sampling.samples, result.failed_samples]
            yield row
