"""A sheet to start from, with a worked example and a guide to its columns."""

import io
from collections.abc import Collection

from openpyxl import Workbook
from openpyxl.worksheet.datavalidation import DataValidation

from cradlegraph.loaders.exporting.collection import Losses
from cradlegraph.loaders.tables.cells import Percentage, percent_text
from cradlegraph.loaders.tables.csv_writer import csv_text
from cradlegraph.loaders.tables.workbook_writer import MAX_ROWS, Cells, SheetWriter, new_workbook
from .allocation import METHODS
from .layout import COLUMNS, GUIDE_SHEET, REQUIRED, TYPES

_COLUMNS = (
    *("process", "location", "type", "flow", "amount", "unit", "compartment", "CAS", "provider"),
    *("provider location", "allocation", "allocation method", "distribution", "GSD", "SD"),
    *("minimum", "mode", "maximum", "pedigree", "price", "currency", "comment", "source"),
    *("technology", "sector"),
)
# Other words may be typed too, since the reader knows many more.
_CHOICES = {
    "type": ",".join(TYPES),
    "unit": "kg,g,t,kWh,MJ,m3,l,m2,m2*a,m,km,t*km,p*km,h,kBq,item",
    "compartment": "air,water,soil",
    "allocation method": ",".join(METHODS),
    "distribution": "lognormal,normal,triangular,uniform,beta,gamma,binomial",
}
_ADVICE = (
    "One row is one input or output. Only the first five columns below are needed, in any order.",
    "Add any other of these columns by typing its heading. Other columns are ignored.",
    "Import with: cradlegraph import FILE --db NAME",
    "After an edit, import again. Add --replace to drop processes that you renamed or deleted.",
)
_CO2 = {"compartment": "air", "CAS": "124-38-9"}
_BAKING = {"process": "Baking", "location": "DE", "sector": "Food > Baking"}
_MILLING = {"process": "Milling", "location": "DE", "allocation method": "economic"}
_MADE_UP = "The example's figures are made up. Replace its rows with your own."


def _row(kind: str, flow: str, amount: float, unit: str, **more: str | float) -> Cells:
    return {"type": kind, "flow": flow, "amount": amount, "unit": unit, **more}


_EXAMPLE = (
    _row("product", "Bread", 1, "kg", comment=_MADE_UP, **_BAKING),
    _row("input", "Flour", 0.8, "kg", comment="Linked to the process that makes Flour."),
    _row("input", "Electricity", 0.5, "kWh", provider="Power plant", price=0.3, currency="EUR"),
    _row("resource", "Water", 0.6, "l", compartment="water"),
    _row("emission", "Carbon dioxide, fossil", 120, "g", **_CO2),
    _row("waste", "Food waste", 0.1, "kg", distribution="uniform", minimum=0.05, maximum=0.15),
    _row(
        "product",
        "Flour",
        800,
        "kg",
        allocation=Percentage(0.9),
        price=0.45,
        currency="EUR",
        **_MILLING,
    ),
    _row("co-product", "Bran", 200, "kg", allocation=Percentage(0.1), price=0.2, currency="EUR"),
    _row("input", "Electricity", 100, "kWh", distribution="lognormal", GSD=1.2),
    _row("product", "Electricity", 1, "kWh", process="Power plant", location="DE"),
    _row("emission", "Carbon dioxide, fossil", 0.4, "kg", **_CO2),
    _row("treats", "Food waste", 1, "kg", process="Digestion", location="DE"),
    _row("avoided", "Electricity", 0.25, "kWh", comment="Made from the biogas: a credit."),
    _row("emission", "Methane, biogenic", 10, "g", compartment="air", CAS="74-82-8"),
)


def csv_template() -> bytes:
    def cell(value: str | float | None) -> object:
        return percent_text(value) if isinstance(value, Percentage) else value

    return csv_text(_COLUMNS, ([cell(row.get(c)) for c in _COLUMNS] for row in _EXAMPLE)).encode()


def xlsx_template() -> bytes:
    with new_workbook(file := io.BytesIO()) as book:
        rows = SheetWriter(book, "Processes", {c: COLUMNS[c].width for c in _COLUMNS}, Losses())
        add_drop_downs(rows, _COLUMNS)
        for cells in _EXAMPLE:
            rows.add(cells)
        add_guide(book)
    return file.getvalue()


def add_drop_downs(rows: SheetWriter, columns: Collection[str]) -> None:
    for column, choices in _CHOICES.items():
        if column in columns:
            letter = rows.letter(column)
            choice = DataValidation("list", f'"{choices}"', allow_blank=True)
            choice.add(f"{letter}2:{letter}{MAX_ROWS}")
            rows.sheet.data_validations.append(choice)


def add_guide(book: Workbook) -> None:
    guide = SheetWriter(book, GUIDE_SHEET, {"Topic": 22, "Explanation": 140}, Losses())
    for advice in _ADVICE:
        guide.add({"Explanation": advice})
    optional = [name for name in COLUMNS if name not in REQUIRED]
    sections = {
        "Needed columns": {name: COLUMNS[name].meaning for name in REQUIRED},
        "Types": {word: kind.meaning for word, kind in TYPES.items()},
        "Optional columns": {name: COLUMNS[name].meaning for name in optional},
    }
    for title, meanings in sections.items():
        guide.add({})
        guide.sheet.append([guide.heading(title), guide.heading("")])
        for name, meaning in meanings.items():
            guide.add({"Topic": name, "Explanation": meaning})
