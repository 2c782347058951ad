import bz2
import gzip
import io
import lzma
import stat
import tarfile
import tracemalloc
import zipfile
from contextlib import contextmanager

import py7zr
import pytest

from cradlegraph.graph_model.errors import LimitError, NotFoundError
from cradlegraph.graph_model.progress import Progress
from cradlegraph.loaders.archives.walk import walk
from cradlegraph.loaders.registry import read
from tests.loaders.ecospold.documents import named
from tests.loaders.readings import Read, read_text

FILES = {"top/b.xml": named("b").encode(), "top/LICENSE": b"", "top/a.XML": named("a").encode()}


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarred(files, *bare_members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.GNU_FORMAT) as archive:
        for member in bare_members:
            archive.addfile(member)
        for name, content in files.items():
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


def seven_zipped(files, **options):
    buffer = io.BytesIO()
    with py7zr.SevenZipFile(buffer, "w", **options) as archive:
        for name, content in files.items():
            archive.writestr(content, name)
    return buffer.getvalue()


PACKERS = {
    "zip": zipped,
    "zip with bzip2": lambda files: zipped(files, zipfile.ZIP_BZIP2),
    "zip with lzma": lambda files: zipped(files, zipfile.ZIP_LZMA),
    "7z": seven_zipped,
    "tar": tarred,
    "tar.gz": lambda files: gzip.compress(tarred(files)),
    "tar.bz2": lambda files: bz2.compress(tarred(files)),
    "tar.xz": lambda files: lzma.compress(tarred(files)),
}


@pytest.fixture(params=PACKERS)
def pack(request):
    return PACKERS[request.param]


def test_an_archive_is_known_by_content_and_read_in_name_order(tmp_path, pack):
    result = read_text(tmp_path, pack(FILES), "upload.bin")
    assert result.names == ["a", "b"]
    assert result.files == ["upload.bin/top/a.XML", "upload.bin/top/b.xml"]
    assert result.problems == []


def test_archives_inside_archives_and_folders(tmp_path, pack):
    (tmp_path / "outer").write_bytes(pack({"inner": pack(FILES)}))
    (tmp_path / "z.xml.gz").write_bytes(gzip.compress(named("z").encode()))
    assert Read(tmp_path).names == ["a", "b", "z"]


def test_a_7z_of_several_blocks(tmp_path):
    path = tmp_path / "appended.7z"
    path.write_bytes(seven_zipped(FILES))
    with py7zr.SevenZipFile(path, "a") as archive:
        archive.writestr(named("c"), "top/c.xml")
    assert Read(path).names == ["a", "b", "c"]


def test_entries_can_reach_their_siblings(tmp_path, pack):
    (tmp_path / "data").write_bytes(pack(FILES))
    seen = [file.siblings["top/b.xml"].read() for file in walk([tmp_path / "data"])]
    assert seen == [FILES["top/b.xml"]] * 3


def test_a_workbook_stays_one_file(tmp_path):
    content = zipped({"[Content_Types].xml": "<Types/>", "xl/workbook.xml": "<workbook/>"})
    (tmp_path / "book.xlsx").write_bytes(content)
    assert [file.read() for file in walk([tmp_path])] == [content]


def test_mac_litter_is_skipped(tmp_path, pack):
    files = {**FILES, "__MACOSX/top/a.xml": b"\0\5", "top/._b.xml": b"\0\5"}
    result = read_text(tmp_path, pack(files), "data")
    assert (result.names, result.problems) == (["a", "b"], [])


def test_links_in_archives_are_skipped(tmp_path):
    zip_link = zipfile.ZipInfo("link.xml")
    zip_link.external_attr = (stat.S_IFLNK | 0o777) << 16
    tar_link = tarfile.TarInfo("link.xml")
    tar_link.type, tar_link.linkname = tarfile.SYMTYPE, "top/a.XML"
    for content in (zipped({**FILES, zip_link: "top/a.XML"}), tarred(FILES, tar_link)):
        result = read_text(tmp_path, content, "data")
        assert (result.names, result.problems) == (["a", "b"], [])


def test_nothing_is_written_under_an_entrys_name(tmp_path, monkeypatch):
    (tmp_path / "in").mkdir()
    monkeypatch.chdir(tmp_path / "in")
    assert read_text(tmp_path / "in", tarred({"../a.xml": named("a").encode()})).names == ["a"]
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["data.xml", "in"]


def test_a_folder_that_links_to_itself_is_read_once(tmp_path):
    (tmp_path / "a.xml").write_text(named("a"))
    (tmp_path / "again").symlink_to(tmp_path)
    assert Read(tmp_path).names == ["a"]


def test_a_missing_path_is_refused_before_anything_is_read(tmp_path):
    (tmp_path / "a.xml").write_text(named("a"))
    with pytest.raises(NotFoundError, match="gone"):
        next(read([tmp_path / "a.xml", tmp_path / "gone"]))


@pytest.mark.parametrize("share", [0.1, 0.5, 0.9])
def test_a_truncated_archive_is_an_error(tmp_path, pack, share):
    content = pack(FILES).rstrip(b"\0")
    result = read_text(tmp_path, content[: int(len(content) * share)], "data.zip")
    assert (result.names, result.codes) == ([], [("error", "corrupt_archive")])


def test_a_tar_cut_between_two_entries_is_an_error(tmp_path):
    content = tarred(FILES)
    result = read_text(tmp_path, content[: content.index(b"top/LICENSE")], "data.tar")
    assert result.codes == [("error", "corrupt_archive")]


def test_a_zip_whose_directory_hides_entries_is_an_error(tmp_path):
    content = bytearray(zipped(FILES))
    content[content.index(b"PK\x01\x02") + 32] = 255  # The length of the first entry's comment.
    assert read_text(tmp_path, bytes(content)).codes == [("error", "corrupt_archive")]


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zip_entry_that_understates_its_size_is_not_expanded(tmp_path, method):
    content = bytearray(zipped({"a.xml": bytes(40_000_000)}, method))
    size = content.rindex(b"PK\x01\x02") + 24
    content[size : size + 4] = (100).to_bytes(4, "little")
    tracemalloc.start()
    result = read_text(tmp_path, bytes(content))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert result.codes == [("error", "corrupt_archive")]
    assert peak < 20_000_000


def test_no_number_is_taken_from_an_entry_that_fails_its_checksum(tmp_path):
    long = named("a").replace("</ecoSpold>", "<x/>" + " " * 3_000_000 + "</ecoSpold>")
    content = zipped({"a.xml": long, "b.xml": named("b")}, zipfile.ZIP_STORED)
    result = read_text(tmp_path, content.replace(b'meanValue="1"', b'meanValue="7"', 1), "d.zip")
    assert (result.names, result.codes) == (["b"], [("error", "corrupt_archive")])
    assert result.problems[0].file == "d.zip/a.xml"


@pytest.mark.parametrize("hidden_names", [False, True])
def test_an_encrypted_7z_is_an_error(tmp_path, hidden_names):
    content = seven_zipped(FILES, password="secret", header_encryption=hidden_names)
    assert read_text(tmp_path, content).codes == [("error", "encrypted_archive")]


def test_an_encrypted_zip_entry_is_an_error(tmp_path):
    content = bytearray(zipped(FILES))
    content[content.index(b"PK\x01\x02") + 8] |= 1
    result = read_text(tmp_path, bytes(content))
    assert (result.names, result.codes) == (["a"], [("error", "encrypted_archive")])


@pytest.mark.parametrize(
    ("setting", "value"),
    [("ARCHIVE_MB", "0.0001"), ("UNPACKED_MB", "0.1"), ("ENTRIES", "3"), ("ARCHIVE_DEPTH", "0")],
)
def test_limits_refuse_before_the_first_dataset(tmp_path, monkeypatch, pack, setting, value):
    (tmp_path / "data").write_bytes(pack({**FILES, "zeros": bytes(200_000)}))
    monkeypatch.setenv(f"CRADLEGRAPH_MAX_{setting}", value)
    with pytest.raises(LimitError, match=f"CRADLEGRAPH_MAX_{setting}"):
        next(read([tmp_path / "data"]))


def test_a_lone_gzip_is_limited_by_its_real_size(tmp_path, monkeypatch):
    monkeypatch.setenv("CRADLEGRAPH_MAX_UNPACKED_MB", "1")
    with pytest.raises(LimitError):
        read_text(tmp_path, gzip.compress(bytes(3_000_000)))


def test_nesting_is_allowed_up_to_the_limit(tmp_path):
    three = zipped({"2": zipped({"3": zipped(FILES)})})
    assert read_text(tmp_path, three).names == ["a", "b"]
    with pytest.raises(LimitError, match="ARCHIVE_DEPTH"):
        read_text(tmp_path, zipped({"1": three}))


def test_progress_counts_every_byte_once(tmp_path, pack):
    steps, totals = [], []

    class Recorded(Progress):
        @contextmanager
        def stage(self, title, total=None):
            totals.append(total)
            yield steps.append

    size = (tmp_path / "data").write_bytes(pack(FILES))
    list(read([tmp_path], Recorded()))
    assert totals == [size] == [sum(steps)]
    assert len(steps) > 1
