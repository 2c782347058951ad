"""Counts and lists in plain English, and names as they are compared."""


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def fold(name: str) -> str:
    """Returns the name in the form in which names are compared: no case, and single spaces."""
    return " ".join(name.casefold().split())


def listed(names: list[str], limit: int = 3) -> str:
    if len(names) > limit:
        return f"{', '.join(names[:limit])} and {len(names) - limit:,} more"
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
