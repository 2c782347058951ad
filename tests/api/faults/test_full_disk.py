"""A full disk is named as such, spoils no earlier file, and leaves nothing behind."""

import io
import tarfile
from pathlib import Path

import pytest

from cradlegraph.graph_model.records.nomenclatures import ExportFormat
from tests.api.faults.bikes import OLD, UPDATE, filler, seen
from tests.ecospold import ecospold2, score

WRITERS = [
    *(("export", "--format", str(target), "--out") for target in ExportFormat),
    ("compute", "--csv"),
    ("coverage", "--csv"),
]


def refuses(command):
    assert command.wait() == 1, command.err
    assert "disk is full" in command.err
    assert "Exception ignored" not in command.err, command.err


def test_files_that_do_not_fit(disk, start, load, cli, db):
    load(*OLD)
    (out := disk.require().path / "out").write_text("earlier")
    with disk.full():
        for arguments in WRITERS:
            refused = cli(*arguments, out, "--db", db)
            assert (refused.status, "disk is full" in refused.err) == (1, True), arguments
        refuses(start("template", disk.path / "new.xlsx"))
    assert out.read_text() == "earlier"
    out.unlink()
    assert list(disk.path.iterdir()) == []


def test_a_full_device_and_full_standard_output(start, load, db):
    if not (full := Path("/dev/full")).is_char_device():
        pytest.skip("there is no /dev/full")
    load(*OLD)
    refuses(start("databases", "--json", out=full))
    refuses(start("databases", out=full))


def test_a_full_temporary_folder(disk, start, serve, load, archive, db, tmp_path):
    load(*OLD, *filler(40))
    with tarfile.open(packed := tmp_path / "release.tar.gz", "w:gz") as tar:
        text = ecospold2(UPDATE[1]).encode() + b" " * 500_000
        (entry := tarfile.TarInfo("mill.spold")).size = len(text)
        tar.addfile(entry, io.BytesIO(text))
    app = serve(TMPDIR=disk.require().path)
    export = ("export", "--db", db, "--format", "xlsx", "--out", tmp_path / "out.xlsx")
    # With no room at all, Python would choose another folder.
    with disk.full(but=8192):
        refuses(start("import", packed, "--db", db, TMPDIR=disk.path))
        refuses(start(*export, TMPDIR=disk.path))
        for answer in (
            app.upload(archive(*UPDATE, *filler(40)), db),
            app.upload(packed, db),
            app.http.get("/exports", params={"database": db, "format": "ecospold2"}),
        ):
            assert (answer.status_code, answer.json()["code"]) == (507, "DISK_FULL")
            assert "disk is full" in answer.json()["message"]
    assert list(disk.path.iterdir()) == []
    assert seen(app.ask, db)["bike"] == (6,)
    app.upload(packed, db).raise_for_status()
    assert seen(app.ask, db)["bike"] == (15,)


def test_a_full_cache_costs_only_time(disk, load, result, db, monkeypatch):
    monkeypatch.setenv("CRADLEGRAPH_CACHE", str(disk.require().path))
    load(*OLD, *filler(500))
    with disk.full(but=8192):
        assert score(result("bike", "--allocation", "substitution")) == 6
    (disk.path / "systems").rmdir()  # which only an empty folder allows
