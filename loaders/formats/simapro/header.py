"""The lines in braces that begin a file, and say how to read the rest."""

import re
from dataclasses import dataclass

from cradlegraph.loaders.common import values
from cradlegraph.loaders.common.problem_log import UnreadableError
from cradlegraph.loaders.common.text import preview

EXPORT_AGAIN = 'In SimaPro, export it again with the format "SimaPro CSV".'

_HEADER = re.compile(r"(?:^|[\r\n])\W*\{(SimaPro \d|CSV separator\s*:|CSV Format version)", re.I)
_PRINTOUT = re.compile(r'\W*SimaPro \d[\d.]*"?[;,\t]"?\w[\w ]*"?[;,\t]"?Dat', re.I)
_HEADLESS = re.compile(
    r"\W*(Process|Product stage|Method|Literature reference|System description)[;,\t]*[\r\n]"
    r"[;,\s]*(Name|PlatformId|Category type)[;,\t]*[\r\n]"
)
_LINE = re.compile(r'[\s"\ufeff]*\{(.*)\}[" ]*([;,\t]?)[;,\s"]*')
_SEPARATORS = {"semicolon": ";", "comma": ",", "tab": "\t"}
_PROJECT = re.compile("proje[ck]?t|projeto|proyecto|progetto|prosjekt")
_PLAIN = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_THOUSANDS = re.compile(r"(?<![\w,])[1-9]\d{0,2}\.\d{3}(?![\deE])")


@dataclass(frozen=True)
class Header:
    entries: tuple[tuple[str, str], ...]
    last_line: int
    encoding: str
    separator: str
    has_decimal_comma: bool
    date_format: str
    project: str

    def with_points(self, text: str) -> str:
        """Returns a number or formula with a point as its decimal mark."""
        text = text.replace("\N{MINUS SIGN}", "-")
        if not self.has_decimal_comma:
            return text
        if "." in text and (doubtful := _THOUSANDS.search(text)):
            raise UnreadableError(
                "bad_amount",
                f'The header gives the comma as the decimal mark, so "{doubtful[0]}" could be a '
                "fraction or a number of thousands.",
                "Write it with a decimal comma, and without separating the thousands.",
            )
        return text.replace(",", ".")

    def number(self, text: str) -> float | None:
        """Parses a plain, finite number. Anything else gives None."""
        text = self.with_points(text)
        return values.number(text) if _PLAIN.fullmatch(text) else None

    def date(self, text: str) -> str | None:
        """Returns ISO 8601, or None if it is no date or nothing tells the day from the month."""
        parts = re.fullmatch(r"(\d\d?)\D(\d\d?)\D(\d{4})", text)
        if not parts:
            return values.date(text.replace(".", "-"))
        one, other, year = parts.groups()
        readings = {
            "dm": values.date(f"{year}-{other}-{one}"),
            "md": values.date(f"{year}-{one}-{other}"),
        }
        order = "".join(dict.fromkeys(re.findall("[dm]", self.date_format.lower())))
        possible = set(filter(None, readings.values()))
        stated = None if self.date_format.lower().startswith("y") else readings.get(order)
        return stated or (possible.pop() if len(possible) == 1 else None)


def is_simapro(head: bytes) -> bool:
    text = preview(head[:4096])
    return bool(_HEADER.search(text) or _PRINTOUT.match(text) or _HEADLESS.match(text))


def split_lines(text: str) -> list[str]:
    # Not str.splitlines, which also breaks at characters that belong to a text.
    return re.split(r"\r\r?\n|\r|\n", text)


def read_header(head: bytes, encoding: str) -> Header:
    text = head.decode(encoding, "replace")  # It may end in the middle of a letter.
    if not _HEADER.search(text):
        raise _no_header(text)
    entries: list[tuple[str, str]] = []
    last_line, padding = 0, ""
    for number, line in enumerate(split_lines(text), 1):
        if match := _LINE.fullmatch(line):
            name, _, value = match[1].partition(":")
            entries.append((name.strip(), value.strip(" ")))
            last_line, padding = number, padding or match[2]
        elif entries and line.strip(';,\t "'):
            break
    stated = {name.casefold(): value for name, value in entries}
    mark = stated.get("decimal separator", ".")
    if mark not in (".", ","):
        raise _bad_header(f'the decimal separator "{mark}"', "a point or a comma")
    return Header(
        entries=tuple(entries),
        last_line=last_line,
        encoding=encoding,
        # A spreadsheet pads every line with the separator that it really used.
        separator=padding or _separator(stated.get("csv separator") or "Semicolon"),
        has_decimal_comma=mark == ",",
        date_format=stated.get("short date format", ""),
        project=next((value for name, value in stated.items() if _PROJECT.fullmatch(name)), ""),
    )


def _separator(stated: str) -> str:
    separator = _SEPARATORS.get(stated.casefold(), stated)
    if len(separator) != 1 or separator in '" ':
        raise _bad_header(f'the CSV separator "{stated[:40]}"', "Semicolon, Comma or Tab")
    return separator


def _bad_header(given: str, wanted: str) -> UnreadableError:
    return UnreadableError("bad_header", f"The header gives {given}.", f"Make it {wanted}.")


def _no_header(text: str) -> UnreadableError:
    if _PRINTOUT.match(text):
        return UnreadableError(
            "simapro_printout",
            "This is SimaPro's view of one record for a spreadsheet, which has other columns than "
            "its CSV export and does not state its decimal mark.",
            EXPORT_AGAIN,
        )
    return UnreadableError(
        "bad_header",
        "The file holds SimaPro blocks, but lacks the header that states its separator and "
        "decimal mark, such as {CSV separator: Semicolon}.",
        EXPORT_AGAIN,
    )
