import pytest

from cradlegraph.graph_model.errors import InvalidDataError
from cradlegraph.graph_model.records.study.choices import AmountChange, Scenario
from cradlegraph.loaders.definitions import read_definition


def read_as(encoding, folder):
    text = '[[choices.amounts]]\r\nprocess = "café"\r\nflow = "CO2"\r\namount = 4'
    (folder / "choices.toml").write_bytes(text.encode(encoding))
    return read_definition(folder / "choices.toml", Scenario, name="tea")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_read_as_it_was_saved(tmp_path, encoding):
    assert read_as(encoding, tmp_path).choices.amounts == (AmountChange("café", "CO2", 4),)


def test_an_encoding_that_cannot_be_told_is_refused(tmp_path):
    with pytest.raises(InvalidDataError, match="line 2, is not UTF-8"):
        read_as("gbk", tmp_path)
