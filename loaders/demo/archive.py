"""The demo as an archive for the ordinary importer."""

import zipfile
from pathlib import Path

from ..exporting.collection import Collection, Losses, add_member
from ..formats.ecospold2.write.writer import write
from . import records, source


def write_demo(path: Path) -> None:
    """Writes a zip of EcoSpold 2 files and the method, with the same bytes each time."""
    demo = source.load()
    collection = Collection(
        "demo",
        lambda: (records.process(demo, key) for key in demo.processes),
        sources={cited.key: cited for cited in demo.sources.values()},
        actors={records.AUTHOR.key: records.AUTHOR},
        technologies={technology.key: technology for technology in demo.technologies.values()},
    )
    write(collection, path, Losses())
    method = (source.FOLDER / "method.csv").read_text("utf-8")
    with zipfile.ZipFile(path, "a") as archive:
        add_member(archive, "method.csv", method.encode())
