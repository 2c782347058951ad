"""The one value that is never read leniently."""

from cradlegraph.loaders import values
from cradlegraph.loaders.problem_log import UnreadableError


def exchange_label(position: int, name: str) -> str:
    return f'Exchange {position + 1} ("{name}")'


def read_amount(text: str, position: int, name: str) -> float | None:
    """None where there is no text. Any other text that is no finite number breaks the dataset."""
    if not text:
        return None
    if (amount := values.number(text)) is not None:
        return amount
    lead = f'{exchange_label(position, name)} has the amount "{text[:40]}", which'
    if values.is_ambiguous(text):
        readings = f"{text.replace(',', '')} or {text.replace(',', '.')}"
        raise UnreadableError(
            "bad_amount", f"{lead} could mean {readings}.", f"Write either {readings}."
        )
    raise UnreadableError(
        "bad_amount",
        f"{lead} is not a finite number.",
        "Write it as a plain number, such as 1234.5 or 1.2345E3.",
    )
