"""Small changes to valid files that keep enough of their structure to get past the first check."""

import copy
import io
import json
import os
import re
import signal
import struct
import zipfile
import zlib
from contextlib import contextmanager

from hypothesis import HealthCheck, Phase, settings
from lxml import etree

WIDTH = int(os.environ.get("CRADLEGRAPH_FUZZ", "1"))
NUMBERS = [
    *("0", "-0", "1", "-1", "2", "4", "5", "100", "0.5", "1,5", "1e308", "-1e308", "1e-320"),
    *("1e999", "1e200", "1e-200", "NaN", "INF", "-inf", "1_0", "0x10", "²", "٣", "5%"),
    *(str(2**31), str(2**63), str(-(2**64)), "9" * 400, "9" * 5000),
]
TEXTS = [
    *("", " ", "\n", "a", "true", "null", "None", "İ", "ß", "\U0001f600", "\ufeff", "x" * 9000),
    *("/", "//", "|", ";", ",", '"', "'", "\\", "../..", "{", "}", "{0}", "%s", "{{a}}", "(", "[]"),
    *("1/0", "a+", "2^9999", "(1,2,3)", "(9,9,9,9,9,9)", "(1;²;3;4;5)", "Ref('x')", "(" * 500),
    *("kg", "MJ", "kg/", "kg*0", "m**999", "1/kg", "°C", "0 kg", "1e999 kg", "9**9**9 kg"),
    *("0000", "0000-00-00", "9999-12-31T23:59:59-23:59", "2020-02-30", "31/12/99999", "GLO"),
]
UNWRITABLE = ["\x00", "\x7f", "\r", "\x1a", "\ud800"]
VALUES = [None, True, False, 0, -1, 1.5, 1e308, 1e-320, 2**63, 10**400, [], {}, [None], [[]], [{}]]
VALUES += [float("nan"), float("inf"), {"@id": ""}, {"@id": 1}, ["a"], [1], "\ud800", "\x00"]
_CELL = re.compile(r'((?:"[^"\n]*"|[^,;\t\r\n=\[\]{}])*)')


def fuzzing(examples):
    """Seeded in CI. With CRADLEGRAPH_FUZZ=N, N times as many, and new ones each time."""
    return settings(
        max_examples=examples * WIDTH,
        derandomize=WIDTH == 1,
        database=None,
        deadline=None,
        phases=[Phase.explicit, Phase.generate],
        suppress_health_check=list(HealthCheck),
    )


@contextmanager
def no_hang(seconds=30):
    """Counts processor time, so a busy machine does not trip it."""

    def stop(*_):
        raise AssertionError("It hangs.")

    before = signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, seconds)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)


def unzipped(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(zipfile.ZipInfo(name), content)
    return buffer.getvalue()


def _text(random, old, others, more=()):
    if re.fullmatch(r"[-+\d.eE]+", old) and random.random() < 0.7:
        return random.choice(NUMBERS)
    return random.choice(
        [
            random.choice(NUMBERS),
            random.choice([*TEXTS, *more]),
            random.choice([*TEXTS, *more]),
            random.choice(others),
            old[: random.randint(0, len(old))] + random.choice(["", *TEXTS, *NUMBERS]),
            "",
        ]
    )


def of_bytes(random, content):
    at = random.randint(0, len(content))
    if random.random() < 0.15:
        return content[:at]
    patch = random.choice([b"\0", b"\xff", b"\xff" * 4, b"\0" * 4, random.randbytes(1)])
    return content[:at] + patch + content[at + random.choice([0, *[len(patch)] * 5, 40]) :]


def damaged(random, archive):
    """A 7z's header and a tar's have checksums, which are made right again to get past them."""
    content = bytearray(archive.rstrip(b"\0") + bytes(1024) if b"ustar" in archive else archive)
    for _ in range(random.choice([1, 1, 2, 4])):
        content = bytearray(of_bytes(random, bytes(content)))
    if content.startswith(b"7z") and len(content) > 32:
        start, size = struct.unpack("<QQ", content[12:28])
        content[28:32] = struct.pack("<I", zlib.crc32(content[32 + start : 32 + start + size]))
        content[8:12] = struct.pack("<I", zlib.crc32(content[12:32]))
    for start in range(0, len(content) - 511, 512):
        if content[start + 257 : start + 262] == b"ustar":
            if random.random() < 0.5:  # Its size, or its kind.
                content[start + random.choice([124, 125, 134, 156])] = random.choice(
                    b"\xff\x807xLKSg"
                )
            content[start + 148 : start + 156] = b" " * 8
            content[start + 148 : start + 156] = b"%06o\0 " % sum(content[start : start + 512])
    return bytes(content)


def of_xml(random, content):
    root = etree.fromstring(content)
    elements = list(root.iter("{*}*"))
    places = [(e, name) for e in elements for name in e.attrib]
    places += [(e, None) for e in elements if (e.text or "").strip()]
    existing = [e.get(name) if name else e.text for e, name in places]
    element, other, kind = random.choice(elements), random.choice(elements), random.randrange(10)
    if kind < 6 and places:
        element, name = places[at := random.randrange(len(places))]
        new = _text(random, existing[at], existing)
        if not name:
            element.text = new
        elif kind:
            element.set(name, new)
        else:
            del element.attrib[name]
    elif kind == 6:
        element.append(copy.deepcopy(other))
    elif element is root:
        element.clear()
    elif kind == 7:
        element.addnext(copy.deepcopy(element))
    elif kind == 8:
        element.getparent().remove(element)
    else:
        element.tag = other.tag
    return etree.tostring(root, encoding="utf-8")


def of_json(random, content):
    root = [json.loads(content)]
    places = [(root, 0)]
    for holder, key in places:
        if isinstance(inner := holder[key], dict | list):
            places += [
                (inner, k) for k in (inner if isinstance(inner, dict) else range(len(inner)))
            ]
    existing = [holder[key] for holder, key in places]
    holder, key = random.choice(places)
    old, kind = holder[key], random.randrange(7)
    if kind == 0 and holder is not root:
        del holder[key]
    elif kind == 1:
        holder[key] = copy.deepcopy(random.choice(existing))
    elif kind == 2 and isinstance(old, list):
        holder[key] = old * 2
    elif kind > 3 and isinstance(old, str):
        holder[key] = _text(random, old, [s for s in existing if isinstance(s, str)], UNWRITABLE)
    elif kind > 3 and isinstance(old, int | float):
        holder[key] = random.choice([0, -1, 1e308, -1e308, 1e-320, 1e200, 2**63, 10**400, not old])
    else:
        holder[key] = copy.deepcopy(random.choice(VALUES))
    return json.dumps(root[0]).encode()


def of_lines(random, content):
    """For tables and TOML."""
    lines = content.decode("latin-1").split("\n")
    at, kind = random.randrange(len(lines)), random.randrange(10)
    if kind == 0:
        del lines[at]
    elif kind == 1:
        lines.insert(at, random.choice(lines))
    else:
        at = random.choices(range(len(lines)), [1 + len(_CELL.findall(x)) ** 2 for x in lines])[0]
        cell = random.choice(list(_CELL.finditer(lines[at])))
        others = _CELL.findall(random.choice(lines))
        new = _text(random, cell[0].strip(), others, UNWRITABLE)
        new = new.encode(errors="surrogatepass").decode("latin-1")
        new = f'"{new}"' if kind == 2 or cell[0].strip().startswith('"') else new
        lines[at] = lines[at][: cell.start()] + new + lines[at][cell.end() :]
    return "\n".join(lines).encode("latin-1")


def of_zip(random, content):
    files = unzipped(content)
    name = random.choices(list(files), [len(file) ** 0.7 + 1 for file in files.values()])[0]
    if random.random() < 0.04 and len(files) > 1:
        del files[name]
    else:
        files[name] = _changed(random, files[name])
    return zipped(files)


def _changed(random, content):
    if content.startswith(b"PK"):
        return of_zip(random, content)
    if random.random() < 0.03:
        return of_bytes(random, content)
    try:
        if content.lstrip().startswith(b"<"):
            return of_xml(random, content)
        return (
            of_json(random, content)
            if re.match(rb'\s*\{\s*"', content)
            else of_lines(random, content)
        )
    except (etree.XMLSyntaxError, ValueError):  # An earlier change has broken it.
        return content


def mutated(random, content):
    for _ in range(random.choice([1, 2, 4, 8, 16])):
        content = _changed(random, content)
    return content
