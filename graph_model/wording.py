"""Counts and lists in plain English, and names as they are compared."""

from unicodedata import normalize


def counted(count: int, singular: str, plural: str = "") -> str:
    return f"{count:,} {singular if count == 1 else plural or singular + 's'}"


def fold(name: str) -> str:
    """Returns the name in the form in which names are compared.

    That has no case, single spaces, and one spelling for an accent, a subscript or a wide letter.
    """
    return " ".join(normalize("NFKC", name).casefold().split())


def listed(names: list[str], limit: int = 3) -> str:
    if len(names) > limit:
        return f"{', '.join(names[:limit])} and {len(names) - limit:,} more"
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
