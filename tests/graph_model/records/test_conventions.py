"""Each format states its conventions once, and the linker knows only those."""

import re
from pathlib import Path

import pytest

from cradlegraph.compute import linking
from cradlegraph.graph_model.formulas.dialects import dialect_of
from cradlegraph.graph_model.records.conventions import Conventions
from cradlegraph.graph_model.records.nomenclatures import Format
from cradlegraph.graph_model.records.process import Process


@pytest.mark.parametrize("format", Format)
def test_every_format_states_its_conventions(format):
    assert isinstance(Process("key", "id", "name", format).conventions, Conventions)
    assert dialect_of(format).functions


def test_the_linker_never_asks_for_the_format():
    modules = list(Path(linking.__file__).parent.glob("*.py"))
    asks = re.compile(r"\bFormat\b|\.format\b")
    assert len(modules) > 1
    assert [path.name for path in modules if asks.search(path.read_text("utf-8"))] == []
