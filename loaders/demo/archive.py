"""The demo as an archive for the ordinary importer."""

import zipfile
from pathlib import Path

from loaders.demo import records, source
from loaders.ecospold2.writer import file_name, write_process
from loaders.ecospold2.writer_provenance import Catalogue


def write_demo(path: Path) -> None:
    """Writes a zip of EcoSpold 2 files and the method, with the same bytes each time."""
    demo = source.load()
    catalogue = Catalogue(
        sources={cited.key: cited for cited in demo.sources.values()},
        actors={records.AUTHOR.key: records.AUTHOR},
        technologies={technology.key: technology for technology in demo.technologies.values()},
    )
    processes = [records.process(demo, key) for key in demo.processes]
    members = {f"datasets/{file_name(p)}": write_process(p, catalogue) for p in processes}
    members["method.csv"] = (source.FOLDER / "method.csv").read_text("utf-8").encode()
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in members.items():
            member = zipfile.ZipInfo(name)  # Dated 1980, where a bare name would be dated now.
            member.external_attr = 0o644 << 16
            archive.writestr(member, data, zipfile.ZIP_DEFLATED)
