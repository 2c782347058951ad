"""Product systems and scenarios that people write by hand, in TOML or JSON."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

import msgspec
from msgspec import inspect

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidDataError, NotFoundError
from cradlegraph.graph_model.records.record import R
from cradlegraph.graph_model.records.strict_keys import check_keys
from cradlegraph.graph_model.records.study.choices import Choices, Scenario
from .common.text import preview


def read_definition(
    path: Path, kind: type[R], examples: str = "docs/modelling.md", /, **defaults: str
) -> R:
    """Reads a file as a record. An unknown key is refused, lest a misspelt choice do nothing."""
    try:
        settings.MAX_DEFINITION_MB.check(path.stat().st_size / 1e6, str(path))
        data = path.read_bytes()
    except OSError as error:
        raise NotFoundError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    try:
        if preview(data).lstrip().startswith("{"):
            content = json.loads(data, object_pairs_hook=_without_duplicates)
        else:
            content = tomllib.loads(re.sub(r"\r\n?", "\n", data.decode("utf-8-sig")))
        check_keys(content, inspect.type_info(kind), "$")
        return msgspec.convert(defaults | content, kind)
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        raise InvalidDataError(f"{path}, line {line}, is not UTF-8. Save it as that.") from None
    except (ValueError, RecursionError, msgspec.ValidationError) as error:
        raise InvalidDataError(f"{path}: {error}. {examples} has examples.") from None


def choices_from_json(text: str) -> Choices:
    """Parses choices or a whole scenario, as a file has them or in GraphQL's spelling."""

    def respelt(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        plain = _without_duplicates(
            [(re.sub("(?<=[a-z])(?=[A-Z])", "_", k).lower(), v) for k, v in pairs]
        )
        if isinstance(method := plain.get("method"), str):
            plain["method"] = method.lower()
        return {key: value for key, value in plain.items() if value is not None}

    try:
        content = json.loads(text, object_pairs_hook=respelt)
        if not (isinstance(content, dict) and "choices" in content):
            content = {"choices": content}
        check_keys(content, inspect.type_info(Scenario), "$")
        return msgspec.convert(content["choices"], Choices)
    except (ValueError, RecursionError, msgspec.ValidationError) as error:
        raise InvalidDataError(
            f"The choices cannot be read: {error}. Give JSON with the fields of ChoicesInput."
        ) from None


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content: dict[str, Any] = {}
    for key, value in pairs:
        if key in content:
            raise ValueError(f'"{key}" is given twice')
        content[key] = value
    return content
