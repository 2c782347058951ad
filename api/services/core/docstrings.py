"""Reads the docstrings of records' fields, for the GraphQL schema and for the editor's form."""

import ast
import inspect
import sys
from functools import cache
from itertools import pairwise

from cradlegraph.graph_model.records.record import Record


def prose(text: str | None) -> str:
    return " ".join((text or "").split())


def description_of(kind: type[Record], name: str) -> str:
    return _field_descriptions(kind.__module__)[kind.__name__, name]


@cache
def _field_descriptions(module: str) -> dict[tuple[str, str], str]:
    classes = ast.parse(inspect.getsource(sys.modules[module])).body
    return {
        (definition.name, ast.unparse(field.target)): prose(ast.literal_eval(after.value))
        for definition in classes
        if isinstance(definition, ast.ClassDef)
        for field, after in pairwise(definition.body)
        if isinstance(field, ast.AnnAssign) and isinstance(after, ast.Expr)
    }
