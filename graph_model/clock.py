"""Times, as they are stored and shown."""

from datetime import UTC, datetime, timedelta


def now(plus_days: float = 0) -> str:
    """Returns the time in ISO 8601 and UTC, to the second, which sorts as text."""
    return (datetime.now(UTC) + timedelta(days=plus_days)).isoformat(timespec="seconds")
