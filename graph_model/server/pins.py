"""The jars that make up the server, each with its checksum.

Run as a module, it turns the output of `mvn dependency:list` into a new `pins.txt`.
"""

import hashlib
import re
import sys
from dataclasses import dataclass
from pathlib import Path

NEO4J_VERSION = "5.26.30"
PINS_FILE = Path(__file__).with_name("pins.txt")

_MAVEN_LINE = re.compile(
    r"\s*(?P<name>[^:\s]+:[^:]+):jar(?P<classifier>:[^:]+)?(?P<version>:[^:]+)"
    r":(?:compile|runtime):(?P<path>.+?\.jar)(?:\s.*)?"
)


@dataclass(frozen=True)
class Pin:
    sha256: str
    group: str
    artifact: str
    version: str
    classifier: str = ""

    @property
    def filename(self) -> str:
        return "-".join(filter(None, [self.artifact, self.version, self.classifier])) + ".jar"

    def matches(self, file: Path) -> bool:
        return file.is_file() and _sha256(file) == self.sha256


def read_pins() -> list[Pin]:
    rows = (line.split() for line in PINS_FILE.read_text(encoding="ascii").splitlines())
    return [Pin(sha256, *coordinates.split(":")) for coordinates, sha256 in rows]


def pin_lines(maven_list: str) -> list[str]:
    jars = filter(None, map(_MAVEN_LINE.fullmatch, maven_list.splitlines()))
    return sorted(
        f"{jar['name']}{jar['version']}{jar['classifier'] or ''} {_sha256(Path(jar['path']))}"
        for jar in jars
    )


def _sha256(file: Path) -> str:
    with file.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


if __name__ == "__main__":
    print(*pin_lines(sys.stdin.read()), sep="\n")
