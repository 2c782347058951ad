"""Whatever is done to a file, the outcome is records that can be used, or a clear problem."""

import tracemalloc
from contextlib import suppress
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cradlegraph.graph_model.errors import CradlegraphError
from cradlegraph.graph_model.records.problem import Severity
from cradlegraph.graph_model.records.study.choices import Scenario
from cradlegraph.graph_model.records.study.contents import SystemDefinition
from cradlegraph.loaders import registry
from cradlegraph.loaders.definitions import choices_from_json, read_definition
from cradlegraph.loaders.override_tables import read_mappings, read_pins
from tests.fuzzing import originals
from tests.fuzzing.mutations import damaged, fuzzing, mutated, no_hang
from tests.fuzzing.outcomes import check_value, imported
from tests.loaders.ecospold.documents import dataset2, file2, product2
from tests.loaders.spreadsheet.sheets import workbook

# Hypothesis favours small numbers, and would change little but the start of a file.
RANDOMS = st.integers(0, 2**64).map(Random)


def rows_of(read):
    return lambda path: [list(vars(request).values()) for _, request in read(path)]


SMALL_FILES = {
    "pins": (originals.PINS, rows_of(read_pins)),
    "pins in xlsx": (workbook(["flow", "provider"], ["coal", 7]), rows_of(read_pins)),
    "mappings": (originals.MAPPINGS, rows_of(read_mappings)),
    "scenario": (originals.SCENARIO, lambda path: read_definition(path, Scenario)),
    "system": (originals.SYSTEM, lambda path: read_definition(path, SystemDefinition)),
    "choices": (originals.CHOICES, lambda path: choices_from_json(path.read_text("latin-1"))),
}


@pytest.fixture
def path(tmp_path):
    return tmp_path / "file"


@pytest.mark.parametrize("kind", [*originals.FORMATS, *originals.ARCHIVES])
def test_the_originals_are_sound(path, kind):
    path.write_bytes(originals.original(kind))
    datasets, problems = imported(path)
    assert datasets
    assert [problem for problem in problems if problem.severity is Severity.ERROR] == []


@pytest.mark.parametrize("kind", originals.FORMATS)
@fuzzing(15)
@given(random=RANDOMS)
def test_readers(path, kind, random):
    path.write_bytes(mutated(random, originals.original(kind)))
    imported(path)


@pytest.mark.parametrize("kind", originals.ARCHIVES)
@fuzzing(12)
@given(random=RANDOMS)
def test_archives(path, kind, random):
    path.write_bytes(damaged(random, originals.original(kind)))
    imported(path)


@pytest.mark.parametrize("kind", SMALL_FILES)
@fuzzing(30)
@given(random=RANDOMS)
def test_tables_and_definitions(path, kind, random):
    content, read = SMALL_FILES[kind]
    path.write_bytes(content)
    assert read(path)
    path.write_bytes(mutated(random, content))
    with no_hang(), suppress(CradlegraphError):
        check_value(read(path))


@pytest.mark.parametrize("value", ['"\\ud800"', "NaN", "1e999", str(2**63)])
def test_a_definition_has_no_value_that_the_graph_cannot_hold(value):
    field = {'"': "unit", "9": "exchange"}.get(value[0], "amount")
    change = {"process": '"a"', "flow": '"b"', "amount": "1", field: value}
    fields = ", ".join(f'"{name}": {text}' for name, text in change.items())
    with pytest.raises(CradlegraphError, match=rf"amounts\[0\].{field}"):
        choices_from_json(f'{{"amounts": [{{{fields}}}]}}')


def test_an_lzma_entry_gets_no_larger_dictionary_than_it_can_fill(path):
    content = originals.original("zip with lzma")
    start = content.index(b"top/a.xml") + len("top/a.xml") + 5
    path.write_bytes(content[:start] + b"\xff" * 4 + content[start + 4 :])
    tracemalloc.start()
    readings = list(registry.read([path]))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert readings[-1].record.name == "a"
    assert peak < 100_000_000


def test_an_identifier_too_long_to_index_costs_only_its_dataset(path):
    path.write_text(file2(dataset2(product2("x" * 9000)), dataset2(id="other")))
    [survivor], problems = imported(path)
    assert (survivor.id, [problem.code for problem in problems]) == ("other", ["long_identifier"])
