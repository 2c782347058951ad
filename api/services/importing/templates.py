"""A spreadsheet for a user's own processes to start from."""

from pathlib import Path
from typing import Literal

from cradlegraph.graph_model.errors import ConflictError, InvalidRequestError
from cradlegraph.graph_model.files import NO_ROOM, write_error
from cradlegraph.loaders.formats.spreadsheet.template import csv_template, xlsx_template

_TEMPLATES = {".xlsx": xlsx_template, ".csv": csv_template}


def template_content(ending: Literal["xlsx", "csv"]) -> bytes:
    return _TEMPLATES[f".{ending}"]()


def write_template(path: Path) -> None:
    """Writes a template. It never overwrites, since the file may hold someone's work."""
    template = _TEMPLATES.get(path.suffix.lower())
    if template is None:
        raise InvalidRequestError(f"{path} has no known ending. End its name in .xlsx or .csv.")
    content = template()
    try:
        with path.open("xb") as file:
            file.write(content)
    except FileExistsError as error:
        raise ConflictError(f"{path} already exists. Choose another name, or delete it.") from error
    except OSError as error:
        if error.errno in NO_ROOM:
            path.unlink(missing_ok=True)
        raise write_error(path, error) from error
