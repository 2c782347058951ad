"""Refuses the keys and values of typed JSON or TOML that would otherwise be silently lost."""

import math
import re
from typing import Any

from msgspec import inspect
from rapidfuzz.process import extractOne


def _check_value(value: Any, place: str) -> None:
    """Rejects a value that JSON or TOML can spell, but the graph cannot hold."""
    if isinstance(value, str) and re.search("[\ud800-\udfff]", value):
        raise ValueError(f"the text at `{place}` is not valid Unicode")
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(f"the number at `{place}` is not finite")
    if isinstance(value, int) and abs(value) >= 2**63:
        raise ValueError(f"the whole number at `{place}` is too large")


def check_keys(content: Any, kind: inspect.Type, place: str) -> None:
    _check_value(content, place)
    if isinstance(kind, inspect.UnionType):
        check_keys(content, kind.types[0], place)
    elif isinstance(kind, inspect.VarTupleType) and isinstance(content, list):
        for index, item in enumerate(content):
            check_keys(item, kind.item_type, f"{place}[{index}]")
    elif isinstance(kind, inspect.StructType) and isinstance(content, dict):
        fields = {field.name: field.type for field in kind.fields}
        for key, value in content.items():
            _check_value(key, place)
            if key not in fields:
                near = extractOne(key, list(fields), score_cutoff=75)
                remedy = f'The nearest is "{near[0]}"' if near else f"There are {', '.join(fields)}"
                raise ValueError(f'"{key}" at `{place}` is not known. {remedy}')
            check_keys(value, fields[key], f"{place}.{key}")
