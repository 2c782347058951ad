"""Small tables and workbooks, and what reading them gives."""

import io
import zipfile
from dataclasses import dataclass

import openpyxl

from cradlegraph.graph_model.records.problem import Problem
from cradlegraph.graph_model.records.process import Process
from cradlegraph.graph_model.records.reference.impact import ImpactCategory
from cradlegraph.loaders import registry
from cradlegraph.loaders.common.reading import Dataset

HEADER = ["process", "type", "flow", "amount", "unit"]


@dataclass
class Readings:
    readings: list

    def records(self, kind):
        return [
            r.record for r in self.readings if isinstance(r, Dataset) and isinstance(r.record, kind)
        ]

    @property
    def processes(self):
        return {process.name: process for process in self.records(Process)}

    @property
    def categories(self):
        return self.records(ImpactCategory)

    @property
    def problems(self):
        return [reading for reading in self.readings if isinstance(reading, Problem)]

    @property
    def codes(self):
        return [problem.code for problem in self.problems]


def read(folder, content, name=None):
    path = folder / (name or ("mine.csv" if isinstance(content, str) else "mine.xlsx"))
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return Readings(list(registry.read([path])))


def workbook(*rows, prepare=lambda sheet: None, **others):
    book = openpyxl.Workbook()
    book.active.title = "Mine"
    for title, sheet_rows in {"Mine": rows, **others}.items():
        sheet = book[title] if title in book else book.create_sheet(title)
        for row in sheet_rows:
            sheet.append(row)
    prepare(book["Mine"])
    book.save(file := io.BytesIO())
    return file.getvalue()


def patched(data, old, new):
    """With some XML replaced, for what only other programs write."""
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    assert any(old in part for part in parts.values())
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as target:
        for name, part in parts.items():
            target.writestr(name, part.replace(old, new))
    return file.getvalue()
