"""Takes backups apart and puts them together, without any of the product's code."""

import gzip
import hashlib
import json
from pathlib import Path

FORMAT_1 = Path(__file__).with_name("format-1.backup")


def lines_of(path):
    return [json.loads(line) for line in gzip.decompress(path.read_bytes()).splitlines()]


def rows_of(lines, name):
    """Of that label or relationship type."""
    fitting = (line for line in lines if name in (*line.get("labels", ()), line.get("type")))
    return [row for line in fitting for row in line.get("rows", ())]


def pack(path, lines, *, sealed=True):
    """`sealed` gives the manifest the checksum of these lines."""
    *body, manifest = lines
    text = "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in body).encode()
    if sealed:
        manifest = manifest | {"sha256": hashlib.sha256(text).hexdigest()}
    path.write_bytes(gzip.compress(text + json.dumps(manifest).encode() + b"\n", 1))
    return path
