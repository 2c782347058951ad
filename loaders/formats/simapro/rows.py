"""Streams a file's rows.

The csv module will not do. Even when strict, it stops at a name such as `"Green" steel`, and lets a
stray quotation mark swallow every row up to the next one.
"""

import codecs
import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import chain
from typing import NamedTuple

from cradlegraph.graph_model import settings
from cradlegraph.loaders.archives.file import MB, File
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError
from cradlegraph.loaders.common.text import UTF8_LETTERS, WINDOWS_1252, decode, encoding_of
from .header import EXPORT_AGAIN, Header, split_lines

_QUOTED = re.compile(r' *"((?:[^"]++|"")*+)("?) *')
_NOT_ASCII = re.compile(rb"[\x80-\xff]+")
_LETTERS = bytes([*range(ord("a"), ord("z") + 1), *range(0x80, 0x100)])
_END = re.compile(r'[\r\n]\s?"?End\b')
_INVISIBLE = re.compile("[\ufeff\u200b\x1a\0]")


class Row(NamedTuple):
    line: int
    cells: tuple[str, ...]
    """Trimmed, and without the empty ones at the end."""
    text: str
    """The whole row as one text, for fields whose writer did not quote a separator."""

    def cell(self, position: int) -> str:
        return self.cells[position] if position < len(self.cells) else ""

    def fault(self, code: str, what: str, remedy: str) -> UnreadableError:
        return UnreadableError(code, f'Line {self.line} ("{self.cell(0)[:120]}") {what}.', remedy)

    def misfit(self, columns: str) -> UnreadableError:
        return self.fault(
            "bad_row",
            f"does not have the columns {columns}",
            "Check their order and the separator in the header, and put quotation marks round any "
            "cell that contains the separator.",
        )


def caseless(name: str) -> str:
    """Returns the key by which names are compared, since SimaPro ignores case."""
    return " ".join(unicodedata.normalize("NFC", name).casefold().split())


def read_encoding(file: File, log: ProblemLog) -> str:
    """Returns the file's encoding, from its first chunk and the first that is not ASCII."""
    sample = b""
    for chunk in file.chunks():
        if not (sample and sample.isascii() and chunk.isascii()):
            sample += chunk
        settings.MAX_DATASET_MB.check(len(sample) / MB, f"One dataset of {file.name}")
        # The sample must not end in the middle of a letter.
        if not sample.isascii() and sample[-2:].isascii():
            break
    encoding = encoding_of(sample)
    if encoding is None:
        raise _bad_encoding("UTF-16 or UTF-32")
    if encoding == WINDOWS_1252 and sample.startswith(codecs.BOM_UTF8):
        raise _bad_encoding("UTF-8")
    if encoding == WINDOWS_1252 and any(map(UTF8_LETTERS.search, file.chunks())):
        log.warn(
            "guessed_encoding",
            "The file is partly UTF-8 and partly Windows-1252. Each letter was read in its own.",
            "If names or units look wrong, correct them and save the whole file as UTF-8.",
        )
    return encoding


def read_rows(file: File, header: Header, report: Callable[[float], None]) -> Iterator[Row]:
    lines = enumerate(_lines(file, header.encoding, report), 1)
    separator = header.separator
    for number, line in lines:
        if number <= header.last_line:
            continue
        cells = _cells(line, separator, number, lines) if '"' in line else line.split(separator)
        cells = [_tidy(cell) if "\x7f" in cell else cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        text = cells[0] if len(cells) == 1 else _tidy(line.rstrip(separator + " "))
        yield Row(number, tuple(cells), text if cells else "")


def _tidy(text: str) -> str:
    return text.replace("\x7f\n", "\n").replace("\x7f", "\n").strip()


def _decode(file: File, encoding: str) -> Iterator[str]:
    """Decodes a file. Exports in Windows-1252 hold UTF-8 too, where texts were pasted or joined."""
    if encoding != WINDOWS_1252:
        yield from decode(file.chunks(), encoding)
        return
    rest = b""
    for chunk in chain(file.chunks(), [b""]):
        data = rest + chunk
        # A chunk may end in the middle of a letter.
        end = (len(data.rstrip(_LETTERS)) if chunk else 0) or len(data)
        data, rest = data[:end], data[end:]
        yield (data if data.isascii() else _NOT_ASCII.sub(_as_utf8, data)).decode()


def _as_utf8(run: re.Match[bytes]) -> bytes:
    is_utf8 = UTF8_LETTERS.search(run.string, max(run.start() - 1, 0), run.end() + 1)
    return run[0].decode("utf-8" if is_utf8 else WINDOWS_1252, "as_windows").encode()


def _lines(file: File, encoding: str, report: Callable[[float], None]) -> Iterator[str]:
    pending: list[str] = []
    length_read = block_length = 0
    try:
        for chunk in _decode(file, encoding):
            if "\0\0" in chunk:
                cause = "The file has a run of zero bytes, where part of it was lost."
                raise UnreadableError("damaged_file", cause, EXPORT_AGAIN)
            text = _INVISIBLE.sub("", chunk)
            block_length = 0 if _END.search(text) else block_length + len(chunk.encode())
            settings.MAX_DATASET_MB.check(block_length / MB, f"One dataset of {file.name}")
            # A chunk may end between the two characters of a line break.
            end = text.rfind("\n") + 1 or text.rstrip("\r").rfind("\r") + 1
            if end:
                yield from split_lines("".join(pending) + text[:end])[:-1]
                pending.clear()
            pending.append(text[end:])
            length_read += len(text)
            report(min(length_read / (file.size or 1), 1))
    except UnicodeError:
        raise _bad_encoding(encoding.upper().replace("_", "-")) from None
    yield from split_lines("".join(pending))


def _bad_encoding(name: str) -> UnreadableError:
    return UnreadableError(
        "bad_encoding",
        f"The file begins as {name} but is damaged further on.",
        "Export it again, or save it as UTF-8.",
    )


def _cells(line: str, separator: str, number: int, more: Iterator[tuple[int, str]]) -> list[str]:
    cells, start = [], 0
    while start <= len(line):
        quoted, before = _QUOTED.match(line, start), []
        while quoted and not quoted[2]:
            before.append(quoted[1])
            following = next(more, (0, None))[1]
            if following is None or following.rstrip(separator + " ") == "End":
                raise _unclosed(number)
            line, start = '"' + following, 0
            quoted = _QUOTED.match(line)
        if quoted and line[quoted.end() : quoted.end() + 1] in ("", separator):
            cells.append("\n".join((*before, quoted[1])).replace('""', '"'))
            start = quoted.end() + 1
        elif before:
            raise _unclosed(number)
        else:
            end = line.find(separator, start)
            end = len(line) if end < 0 else end
            cells.append(line[start:end])
            start = end + 1
    return cells


def _unclosed(line: int) -> UnreadableError:
    return UnreadableError(
        "unclosed_quote",
        f"Line {line} has a quotation mark that does not close at the end of its cell, so the "
        "rest of the file cannot be read.",
        'Close it, and write a quotation mark inside a quoted cell twice ("").',
    )
