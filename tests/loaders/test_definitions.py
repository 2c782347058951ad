import pytest

from cradlegraph.graph_model.errors import InvalidDataError
from cradlegraph.graph_model.records.study.choices import AmountChange, Scenario
from cradlegraph.loaders.definitions import read_definition


def read_as(encoding, folder):
    text = '[[choices.amounts]]\r\nprocess = "café"\r\nflow = "CO2"\r\namount = 4'
    (folder / "choices.toml").write_bytes(text.encode(encoding))
    return read_definition(folder / "choices.toml", Scenario, name="tea")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_file_is_read_as_it_was_saved(tmp_path, encoding):
    assert read_as(encoding, tmp_path).choices.amounts == (AmountChange("café", "CO2", 4),)


@pytest.mark.parametrize(("encoding", "line"), [("gbk", 2), ("cp1252", 2), ("utf-16", 1)])
def test_toml_in_another_encoding_is_refused(tmp_path, encoding, line):
    with pytest.raises(InvalidDataError, match=f"line {line}, is not UTF-8"):
        read_as(encoding, tmp_path)


def test_json_may_be_utf_16(tmp_path):
    (tmp_path / "choices.json").write_text('{"name": "café"}', "utf-16")
    assert read_definition(tmp_path / "choices.json", Scenario).name == "café"
