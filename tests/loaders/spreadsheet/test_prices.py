from tests.loaders.readings import read_text

SHEET = """process,type,flow,amount,unit,compartment,price,currency
bakery,product,bread,2,kg,,3,EUR
,input,flour,1500,g,,cheap,EUR
"""


def test_a_price_that_is_no_number_is_refused(tmp_path):
    problems = read_text(tmp_path, SHEET, "sheet.csv").problems
    assert any('Line 3, column "price": "cheap"' in problem.cause for problem in problems)
