"""Files that a restore refuses before it so much as looks for Neo4j."""

import gzip

import pytest

from cradlegraph.api.cli.main import main
from cradlegraph.api.services.admin.backups import open_backup
from cradlegraph.graph_model.errors import InvalidDataError
from cradlegraph.graph_model.progress import SILENT
from tests.backups.files import FORMAT_1, lines_of, pack, rows_of


@pytest.fixture
def restore(monkeypatch, capsys):
    monkeypatch.setattr(
        "cradlegraph.api.cli.admin.backups.workspace", lambda: pytest.fail("It opened the graph.")
    )

    def run(path, option="--yes", status=1):
        with pytest.raises(SystemExit) as stopped:
            main(["restore", str(path), option])
        assert stopped.value.code == status
        return "".join(capsys.readouterr())

    return run


def test_checking_needs_no_graph(restore):
    assert "is whole: 5 databases" in restore(FORMAT_1, "--check", 0)


def test_any_cut_or_changed_byte_is_found(tmp_path):
    whole, path = FORMAT_1.read_bytes(), tmp_path / "file"
    for at in (*range(10, len(whole), 97), *range(len(whole) - 8, len(whole))):
        for content in (whole[:at], whole[:at] + bytes([whole[at] ^ 0xFF]) + whole[at + 1 :]):
            path.write_bytes(content)
            with pytest.raises(InvalidDataError), open_backup(path, SILENT):
                pass


@pytest.mark.parametrize(
    "content", [b"", b"PK\x03\x04", gzip.compress(b'{"kind":"other"}\n', mtime=0)]
)
def test_a_foreign_file(restore, tmp_path, content):
    (tmp_path / "file").write_bytes(content)
    assert "is not a Cradlegraph backup" in restore(tmp_path / "file")


def test_no_file(restore, tmp_path):
    assert "cannot be read" in restore(tmp_path / "missing")
    assert "is not a file" in restore(tmp_path)


def test_an_altered_amount(restore, tmp_path):
    lines = lines_of(FORMAT_1)
    rows_of(lines, "EXCHANGE")[0][2]["amount"] = 99.0
    assert "checksum" in restore(pack(tmp_path / "file", lines, sealed=False))


def test_two_backups_in_one_file(restore, tmp_path):
    (tmp_path / "file").write_bytes(FORMAT_1.read_bytes() * 2)
    assert "follows its manifest" in restore(tmp_path / "file")


def flow(lines):
    return rows_of(lines, "Flow")[0]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda lines: lines[0].update(version=999, more=1), "Upgrade Cradlegraph"),
        (lambda lines: lines[0].update(version=0), "damaged"),
        (lambda lines: lines[0]["databases"].pop(), "header lists"),
        (lambda lines: lines[1].update(labels=["A`) DETACH DELETE n //"]), "the label"),
        (lambda lines: lines[1].update(labels=["A\n"]), "the label"),
        (lambda lines: lines[1].update(labels=["Cradlegraph"]), "the label"),
        (lambda lines: lines[1].update(labels=["Session"]), "the label"),
        (lambda lines: lines[-2].update(type="A`]->() DELETE a //"), "the type"),
        (lambda lines: lines.pop(-2), "manifest counts"),
        (lambda lines: lines.insert(1, lines[1]), "two nodes"),
        (lambda lines: lines[-2]["rows"].append(["a", "b", {}]), "loose end"),
        (lambda lines: flow(lines).update(uid="format"), "no usable uid"),
        (lambda lines: flow(lines).update(x=[1, "a"]), "stored together"),
        (lambda lines: flow(lines).update(x={"a": 1}), "damaged"),
        (lambda lines: flow(lines).update(x={"type": "date", "text": "soon"}), "is no date"),
        (lambda lines: rows_of(lines, "Database")[0].update(backgrounds=["x"]), "background"),
    ],
)
def test_content_that_no_backup_has(restore, tmp_path, change, message):
    lines = lines_of(FORMAT_1)
    change(lines)
    assert message in restore(pack(tmp_path / "file", lines))


@pytest.mark.parametrize("limit", ["MB", "LINE_MB", "NODES"])
def test_limits(restore, monkeypatch, limit):
    monkeypatch.setenv(f"CRADLEGRAPH_MAX_BACKUP_{limit}", "0.001")
    assert f"Raise CRADLEGRAPH_MAX_BACKUP_{limit}" in restore(FORMAT_1)
