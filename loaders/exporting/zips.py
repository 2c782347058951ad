"""Zips in which equal exports have equal bytes."""

import zipfile


def add_member(archive: zipfile.ZipFile, name: str, content: bytes) -> None:
    member = zipfile.ZipInfo(name)  # Dated 1980, where a bare name would be dated now.
    member.external_attr = 0o644 << 16
    archive.writestr(member, content, zipfile.ZIP_DEFLATED)
