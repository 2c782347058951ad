import pytest

from tests.loaders.spreadsheet.sheets import HEADER, read

HEAD = ",".join(HEADER)
PRODUCT = "Kiln,product,lime,1,kg\n"


@pytest.mark.parametrize(
    ("row", "cause", "remedy"),
    [
        (",input,chalk,2,tons", '"tons" has more than one meaning', "t, sh tn or long tn"),
        (",input,oil,2,gal", '"gal" has more than one meaning', "gal (US liq) or gal (Imp)"),
        (",input,chalk,2,5,kg", '"5" is a number', "split a number"),
    ],
)
def test_a_doubtful_unit_refuses_its_row(tmp_path, row, cause, remedy):
    [problem] = read(tmp_path, f"{HEAD},comment\n{PRODUCT}{row}\n").readings
    assert problem.cause.startswith(f'Line 3, column "unit": {cause}')
    assert remedy in problem.remedy


@pytest.mark.parametrize(
    ("heading", "cause"),
    [("provder", "misspelling of provider"), ("SD (%)", "takes no percentages")],
)
def test_a_heading_that_would_change_numbers_unseen_is_refused(tmp_path, heading, cause):
    [problem] = read(tmp_path, f"{HEAD},{heading}\n{PRODUCT}").readings
    assert cause in problem.cause
