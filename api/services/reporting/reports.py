"""Making a product system's report, and writing it to a file."""

from dataclasses import dataclass
from pathlib import Path

from cradlegraph.api.services.calculation.analysis import MeasureChoice
from cradlegraph.api.services.calculation.models import Demand
from cradlegraph.api.services.core.databases import choose_database
from cradlegraph.api.services.core.lookup import Node
from cradlegraph.api.services.core.workspace import View, Workspace
from cradlegraph.api.services.modelling.product_systems import find_system
from cradlegraph.api.services.reporting.rendering import render_report
from cradlegraph.api.services.reporting.study import Study
from cradlegraph.graph_model.files import atomic_write
from cradlegraph.graph_model.records.process import Process


@dataclass(frozen=True)
class Report:
    name: str
    html: str
    warnings: tuple[str, ...]


def report_of(
    workspace: Workspace, view: View, system: Node[Process], demand: Demand, choice: MeasureChoice
) -> Report:
    study = Study(workspace, view, system, demand, choice)
    warnings = study.result.warnings
    if study.documented < len(study.numbers):
        warnings += (
            f"The report documents {study.documented:,} of {len(study.numbers):,} members. "
            f"Raise {study.limit.name} for more.",
        )
    return Report(system.record.name, render_report(study), warnings)


def find_report(
    workspace: Workspace,
    database: str | None,
    reference: str,
    demand: Demand,
    choice: MeasureChoice,
) -> Report:
    def reading(view: View) -> Report:
        system = find_system(view, choose_database(view, database).name, reference)
        return report_of(workspace, view, system, demand, choice)

    return workspace.read(reading)


def write_report(report: Report, path: Path) -> None:
    """Writes the report. The file appears whole or not at all."""
    with atomic_write(path) as partial:
        partial.write_bytes(report.html.encode())
