"""The server's log. It never has what a user sent, so no exception's message is in it."""

import json
import logging
import sys
import traceback
from datetime import UTC, datetime
from typing import Any

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.progress import SILENT, Progress
from ..services.core.jobs import request_id

_LOGGER = "cradlegraph"


class _LoggedProgress(Progress):
    def note(self, text: str) -> None:
        logging.getLogger(_LOGGER).info("%s", text)


def start_logging(progress: Progress = SILENT) -> Progress:
    """Sets logging up, and returns what to report progress to, since bars would break up JSON."""
    style = _choice(settings.LOG_FORMAT, "text" if sys.stderr.isatty() else "json", "json", "text")
    default = "info" if style == "json" else "warning"
    level = _choice(settings.LOG_LEVEL, default, "info", "warning", "error").upper()
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(JsonLines() if style == "json" else PlainLines())
    handler.setLevel(level)
    # Below warnings, libraries log addresses and the parameters of queries.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    logging.getLogger(_LOGGER).setLevel(level)
    logging.captureWarnings(True)
    return _LoggedProgress() if style == "json" else progress


def _choice(setting: settings.Text, default: str, *choices: str) -> str:
    if (chosen := setting.get().lower() or default) not in choices:
        raise InvalidRequestError(
            f"{setting.name} is {chosen!r}. Choose from {', '.join(choices)}, or unset it."
        )
    return chosen


class JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        return json.dumps(_entry(record), default=str)


class PlainLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = _entry(record)
        del entry["time"], entry["logger"]
        head = f"{entry.pop('level').upper()}: {entry.pop('message')}"
        faults = entry.pop("exceptions", ())
        lines = [" ".join([head, *(f"{k}={json.dumps(v, default=str)}" for k, v in entry.items())])]
        for fault in faults:
            lines += [f"  {fault['type']}", *(f"    {frame}" for frame in fault["frames"])]
        return "\n".join(lines)


def _entry(record: logging.LogRecord) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
        "level": record.levelname.lower(),
        "logger": record.name,
        "message": _message(record),
    }
    if request := request_id.get():
        entry["request_id"] = request
    entry |= getattr(record, "fields", {})
    if record.exc_info and record.exc_info[1]:
        entry["exceptions"] = _exceptions(record.exc_info[1])
    return entry


def _message(record: logging.LogRecord) -> str:
    if record.name.partition(".")[0] == _LOGGER:
        return record.getMessage()
    if record.name == "py.warnings":  # Its place and its kind.
        return ": ".join(record.getMessage().split(": ")[:2])
    # A library's wording, without the values that it would fill in.
    return record.msg.partition("\n")[0] if isinstance(record.msg, str) else ""


def _exceptions(error: BaseException) -> list[dict[str, Any]]:
    """Describes the exception, and then what led to it."""
    chain = [error]
    for link in chain:
        earlier = [link.__cause__ or link.__context__, *getattr(link, "exceptions", ())]
        chain += [e for e in earlier if isinstance(e, BaseException) and e not in chain]
    return [
        {
            "type": f"{type(link).__module__}.{type(link).__qualname__}".removeprefix("builtins."),
            "frames": [
                f"{frame.f_code.co_filename}:{line} in {frame.f_code.co_name}"
                for frame, line in traceback.walk_tb(link.__traceback__)
            ][-50:],
        }
        for link in chain[:10]
    ]
