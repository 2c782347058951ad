"""Words a result's messages for a report, whose reader has no terminal and no database."""

import re

_UUID = "[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}"
# A message names a record as `"name" (location, id)`, or as `"name" (id)`.
_LABEL = re.compile(rf'" \((?:([^"]*?), )?(?:[^\s(),"]*{_UUID}[^\s(),"]*|\d+)\)', re.IGNORECASE)
_COMMAND = re.compile(r'(?<=\.) [^."]*`cradlegraph [^`]*`[^.]*\.')


def for_page(message: str) -> str:
    """Takes out the ids, and the sentences that hold a command."""
    named = _LABEL.sub(lambda label: f'" ({label[1]})' if label[1] else '"', message)
    return _COMMAND.sub("", named)
