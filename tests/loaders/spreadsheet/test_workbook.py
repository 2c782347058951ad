import datetime
import io
import zipfile

import pytest

from cradlegraph.graph_model.errors import InvalidDataError, LimitError
from cradlegraph.loaders import registry
from cradlegraph.loaders.tables.reader import read_rows
from tests.loaders.spreadsheet.sheets import HEADER, Readings, patched, read, workbook

PRODUCT = ["Oven", "product", "bread", 1, "kg"]
FORMULA = workbook(HEADER, PRODUCT, [None, "input", "heat", "=2*3", "MJ"])
RESULT = b"<f>2*3</f><v></v>"


def amounts(result):
    return [exchange.amount for exchange in result.processes["Oven"].exchanges]


def test_a_formula_gives_its_stored_result(tmp_path):
    assert amounts(read(tmp_path, patched(FORMULA, RESULT, b"<f>2*3</f><v>6</v>"))) == [1, 6]


@pytest.mark.parametrize("stored", [b"<v></v>", b"", b"<v>0</v>"])
def test_a_formula_that_was_never_calculated_is_refused(tmp_path, stored):
    [problem] = read(tmp_path, patched(FORMULA, RESULT, b"<f>2*3</f>" + stored)).readings
    assert problem.cause.startswith('Sheet "Mine", row 3, column "amount": the formula =2*3 has no')


def test_a_calculated_zero_is_zero(tmp_path):
    data = patched(patched(FORMULA, RESULT, b"<f>2*0</f><v>0</v>"), b' fullCalcOnLoad="1"', b"")
    assert amounts(read(tmp_path, data)) == [1, 0]


@pytest.mark.parametrize(
    ("cell", "value", "style", "cause"),
    [
        ("D3", "#REF!", "General", "the error #REF!"),
        ("C3", "#N/A", "General", "the error #N/A"),
        ("D3", datetime.date(2024, 5, 1), "d-mmm", "date or time 2024-05-01"),
        ("D3", 0.05, "0%", '"5%" is not a finite number'),
        ("D3", True, "General", '"TRUE" is not a finite number'),
        ("D3", "1,234", "@", "may mean 1.234 or 1234"),
        ("F3", datetime.date(7440, 9, 7), "mm-dd-yy", "7440-09-07 is a date"),
    ],
)
def test_what_a_spreadsheet_has_spoiled_is_refused(tmp_path, cell, value, style, cause):
    def spoil(sheet):
        sheet[cell], sheet[cell].number_format = value, style

    data = workbook([*HEADER, "CAS"], PRODUCT, [None, "input", "x", 1.5, "kg"], prepare=spoil)
    [problem] = read(tmp_path, data).readings
    assert cause in problem.cause


def test_numbers_as_text_and_percent_formats(tmp_path):
    def percent(sheet):
        sheet["F2"].number_format = "0%"
        sheet["F3"].number_format = '0"%"'

    rows = (
        ["Oven", "product", "a", 1.234, "kg", 0.575],
        [None, "co-product", "b", " 2,5", "kg", 42.5],
    )
    result = read(tmp_path, workbook([*HEADER, "allocation"], *rows, prepare=percent))
    assert amounts(result) == [1.234, 2.5]
    assert [f.fraction for f in result.processes["Oven"].allocation.factors] == [0.575, 0.425]


def test_titles_merged_cells_hidden_rows_and_other_sheets(tmp_path):
    def arrange(sheet):
        for cells in ("A1:E1", "A4:A6", "B5:B6"):
            sheet.merge_cells(cells)
        sheet.row_dimensions[6].hidden = True
        sheet["XFD5"] = "=a side calculation"

    rows = [None, "input", "flour", 2, "kg"], [None, None, "salt", 3, "g"]
    data = workbook(["Title"], [], HEADER, PRODUCT, *rows, prepare=arrange, Sums=[[1]], Empty=[])
    result = read(tmp_path, data)
    assert amounts(result) == [1, 2, 3]
    assert result.codes == ["hidden_rows", "ignored_sheet"]
    assert 'namely "Sums".' in result.problems[1].cause


def test_a_column_that_lost_its_heading_is_reported(tmp_path):
    result = read(tmp_path, workbook([*HEADER, None, "comment"], [*PRODUCT, "DE", "fresh"]))
    assert result.problems[0].cause == 'The column after "unit" of sheet "Mine" was ignored.'


def test_a_merged_amount_is_not_counted_twice(tmp_path):
    rows = [None, "input", "flour", 2, "kg"], [None, "input", "salt", None, "kg"]
    data = workbook(HEADER, PRODUCT, *rows, prepare=lambda sheet: sheet.merge_cells("D3:D4"))
    [problem] = read(tmp_path, data).readings
    assert "merged" in problem.cause


def test_shared_strings_with_runs_as_excel_writes_them(tmp_path):
    data = patched(
        workbook(HEADER, PRODUCT), b't="inlineStr"><is><t>Oven</t></is>', b't="s"><v>0</v>'
    )
    with zipfile.ZipFile(io.BytesIO(data)) as source:
        parts = {name: source.read(name) for name in source.namelist()}
    relation = b'<Relationship Id="s" Type="x/sharedStrings" Target="/xl/texts.xml"/>'
    rels = "xl/_rels/workbook.xml.rels"
    parts[rels] = parts[rels].replace(b"</Relationships>", relation + b"</Relationships>")
    parts["xl/texts.xml"] = (
        b"<sst><si><r><t>Ov</t></r><r><t>_x0065_n</t></r><rPh><t>x</t></rPh></si></sst>"
    )
    with zipfile.ZipFile(file := io.BytesIO(), "w") as target:
        for name, part in parts.items():
            target.writestr(name, part)
    assert amounts(read(tmp_path, file.getvalue())) == [1]


def test_a_method_in_a_workbook(tmp_path):
    header = ["method", "category", "unit", "factor", "name", "compartment"]
    rows = ["M", "Climate", "kg", 1.234, "CO2", "air"], ["M", "Acid", "kg", "#N/A", "SO2", "air"]
    result = read(tmp_path, workbook(header, *rows))
    assert [(c.name, c.factors[0].value) for c in result.categories] == [("Climate", 1.234)]
    assert result.problems[0].cause.startswith('Sheet "Mine", row 3: under factor')


def opendocument():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
    return file.getvalue()


UNUSABLE = {
    "old.xls": (bytes.fromhex("d0cf11e0a1b11ae1") + bytes(600), "unsupported_workbook"),
    "open.ods": (opendocument(), "unsupported_workbook"),
    "cut.xlsx": (patched(FORMULA, b"</worksheet>", b""), "corrupt_workbook"),
    "odd.xlsx": (patched(FORMULA, b"<v>1</v>", b"<v>one</v>"), "corrupt_workbook"),
    "dtd.xlsx": (patched(FORMULA, b"<worksheet", b"<!DOCTYPE a><worksheet"), "corrupt_workbook"),
    "lost.xlsx": (patched(FORMULA, b'r:id="rId1"', b'r:id="rId9"'), "corrupt_workbook"),
    "flipped.xlsx": (FORMULA.replace(b"sheet1.xml", b"sheet9.xml", 1), "corrupt_workbook"),
    "blank.xlsx": (b"", "empty_file"),
    "page.xlsx": (b"<html>Not found</html>", "damaged_file"),
    "garbled.xlsx": (workbook(["Prozess", "Typ", "Fluss", "Menge"], PRODUCT), "bad_table"),
    "second.xlsx": (workbook(HEADER, PRODUCT, More=[["a"], PRODUCT]), "bad_table"),
    "reordered.xlsx": (workbook(HEADER, PRODUCT, HEADER[::-1], PRODUCT[::-1]), "bad_table"),
    "wider.xlsx": (workbook(HEADER, PRODUCT, [*HEADER, "provider"], PRODUCT), "bad_table"),
    "beside.xlsx": (workbook(HEADER, PRODUCT, [None] * 6 + HEADER), "bad_table"),
    "shifted.xlsx": (workbook(HEADER, PRODUCT, [None] * 6 + PRODUCT), "bad_table"),
    "sorted.xlsx": (workbook(PRODUCT, HEADER, ["Tip", "treats", "ash", 1, "kg"]), "bad_table"),
    "other.xlsx": (workbook(["a", "b"], [1, 2]), "no_dataset"),
}


@pytest.mark.parametrize("name", UNUSABLE)
def test_an_unusable_workbook_is_an_error_in_a_folder_too(tmp_path, name):
    data, code = UNUSABLE[name]
    assert read(tmp_path, data, name).codes == [code]
    in_folder = "unrecognised_files" if code == "no_dataset" else code
    assert Readings(list(registry.read([tmp_path]))).codes == [in_folder]


@pytest.mark.parametrize("limit", ["CRADLEGRAPH_MAX_WORKBOOK_MB", "CRADLEGRAPH_MAX_UNPACKED_MB"])
def test_a_small_file_that_unpacks_beyond_a_limit(tmp_path, monkeypatch, limit):
    monkeypatch.setenv(limit, "1")
    with pytest.raises(LimitError, match=limit):
        read(tmp_path, patched(FORMULA, b"<sheetData>", b"<sheetData>" + b" " * 2_000_000))


@pytest.mark.parametrize(
    ("data", "place"),
    [
        (b"Pins\nFlow name;Share;x\n'=a;0,5;\n", "Line 3"),
        (
            workbook(["Pins"], ["Flow name", "Share", "x"], ["'=a", 0.5, "#N/A"]),
            'Sheet "Mine", row 3',
        ),
    ],
    ids=["csv", "xlsx"],
)
def test_named_rows(data, place):
    headings = {"flow": ("flow name",), "id": (), "share": ()}
    [row] = read_rows(data, headings, [("flow", "id")], numeric=["share"])
    assert (row.place, row.cells["flow"], row.cells["id"]) == (place, "=a", "")
    assert row.numbers == {"share": 0.5}
    with pytest.raises(InvalidDataError, match="header row with the columns id"):
        read_rows(data, headings, ["id"])
