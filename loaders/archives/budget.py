"""The limits on one import, counted over all its archives together."""

from cradlegraph.graph_model import settings

MB = 1_000_000


class Budget:
    def __init__(self) -> None:
        self._files = 0
        self._bytes = 0

    def spend(self, name: str, *, files: int = 0, size: int = 0) -> None:
        self._files += files
        self._bytes += size
        settings.MAX_ENTRIES.check(self._files, f"The number of files, on reaching {name},")
        settings.MAX_UNPACKED_MB.check(self._bytes / MB, f"The unpacked size, on reaching {name},")

    def admit_archive(self, name: str, size: int, depth: int) -> None:
        settings.MAX_ARCHIVE_MB.check(size / MB, f"The archive {name}")
        settings.MAX_ARCHIVE_DEPTH.check(depth, f"The nesting of {name}")
        # Its contents are counted in its place.
        self._files -= 1
        self._bytes -= size
