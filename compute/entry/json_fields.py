"""Converts between a record and its fields as JSON."""

import re
from datetime import date
from typing import Any

import msgspec

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from cradlegraph.graph_model.records.curation.drafts import Fields
from cradlegraph.graph_model.records.record import R, Record, attachments_in, type_info
from cradlegraph.graph_model.records.strict_keys import check_keys


def fields_of(record: Record) -> Fields:
    fields: Fields = msgspec.json.decode(msgspec.json.encode(record))
    return fields


def drop_nulls(fields: Any) -> Any:
    """Drops the nulls that a form sends for blanks, and turns TOML's dates into text."""
    if isinstance(fields, date):
        return fields.isoformat()
    if isinstance(fields, dict):
        return {name: drop_nulls(value) for name, value in fields.items() if value is not None}
    return [drop_nulls(item) for item in fields] if isinstance(fields, list | tuple) else fields


def decode_record(fields: Any, kind: type[R], place: str = "") -> R:
    try:
        check_keys(fields, type_info(kind), "$")
        return msgspec.convert(fields, kind)
    except (ValueError, msgspec.ValidationError) as error:
        cause = str(error).replace("`$", f"`{place}").replace("`.", "`").replace("``", "the top")
        cause = re.sub(r"^Object missing required field", "It lacks the field", cause)
        where = f" in `{place}`" if place and place not in cause else ""
        raise InvalidRequestError(
            f"The {kind.__name__.lower()} cannot be read{where}: {cause}. "
            "Correct that field; docs/curation.md has examples."
        ) from None


def check_attachments(record: Record, earlier: Record | None) -> None:
    existing = set(attachments_in(earlier))
    for attachment in attachments_in(record):
        if attachment not in existing:
            size = len(attachment.content) / 1e6
            settings.MAX_ATTACHMENT_MB.check(size, f'The file "{attachment.name[:100]}"')
