"""Times, as they are stored and shown."""

from datetime import UTC, datetime, timedelta


def now(plus_days: float = 0) -> str:
    """ISO 8601 in UTC, to the second, which sorts as text."""
    return (datetime.now(UTC) + timedelta(days=plus_days)).isoformat(timespec="seconds")
