"""The files of one export, which refer to each other by id."""

from collections.abc import Iterator, Mapping
from functools import cached_property

from cradlegraph.loaders.archives.file import File
from cradlegraph.loaders.common.identifiers import is_uuid
from cradlegraph.loaders.common.problem_log import ProblemLog, UnreadableError
from ..entity import Entity, Json, as_text, load
from ..vocabulary import FOLDERS

SUFFIXES = (".json", ".jsonld")

_KINDS = {folder: kind for kind, folder in FOLDERS.items()}
# These are many or large, and each is wanted once.
_UNCACHED = ("Process", "ImpactCategory", "Flow")


def locate(path: str) -> tuple[str, str]:
    """Returns the top folder of a file's package, and the type that its folder stands for."""
    folder = path.rpartition("/")[0]
    top, _, name = folder.rpartition("/")
    kind = _KINDS.get(name.lower())
    return (top, kind) if kind else (folder, "")


def kind_of(file: File, content: Json) -> str:
    stated = as_text(content.get("@type", ""))
    return stated if stated in FOLDERS else locate(file.path)[1]


class Package:
    def __init__(self, siblings: Mapping[str, File], top: str) -> None:
        self._files: dict[tuple[str, str], File] = {}
        self._renamed: list[File] = []
        self._cache: dict[tuple[str, str], Json] = {}
        for path, file in sorted(siblings.items()):
            file_top, kind = locate(path)
            if file_top == top and path.lower().endswith(SUFFIXES):
                stem = path.rpartition("/")[2].rpartition(".")[0].lower()
                if kind:
                    self._files[kind, stem] = file
                if not (kind and is_uuid(stem)):
                    self._renamed.append(file)

    @cached_property
    def _by_content(self) -> dict[tuple[str, str], File]:
        files: dict[tuple[str, str], File] = {}
        for file in self._renamed:
            content = _load_or_empty(file)
            files.setdefault((kind_of(file, content), as_text(content.get("@id")).lower()), file)
        return files

    def find(self, kind: str, id: str, log: ProblemLog) -> Entity:
        """Returns the entity, or an empty one if the package lacks it."""
        key = (kind, id.lower())
        content = self._cache.get(key)
        if content is None:
            file = self._files.get(key) or self._by_content.get(key)
            content = _load_or_empty(file) if file else {}
            content.pop("geometry", None)
            if kind not in _UNCACHED:
                self._cache[key] = content
        return Entity(content, log)

    def resolve(self, kind: str, ref: Entity) -> Entity:
        """Returns what a reference points to, or else the reference, which may say enough."""
        target = self.find(kind, as_text(ref.peek("@id")), ref.log) if ref else ref
        return target or ref

    def every(self, kind: str) -> Iterator[Entity]:
        files = {f.path: f for (k, _), f in (self._files | self._by_content).items() if k == kind}
        return (Entity(_load_or_empty(file), ProblemLog("")) for file in files.values())

    def category(self, entity: Entity) -> tuple[str, ...]:
        """Reads a category path, which in version 1 is a chain of entities or a list."""
        names: list[str] = []
        seen: set[str] = set()
        while isinstance(entity.peek("category"), dict):
            entity = self.resolve("Category", entity.ref("category"))
            if (id := entity.text("@id")) in seen:
                return tuple(filter(None, names))
            seen.add(id)
            names.insert(0, entity.text("name"))
        above = entity.texts("category", "/") or entity.texts("categoryPath", "/")
        return (*above, *filter(None, names))

    def location(self, entity: Entity) -> str:
        if isinstance(entity.peek("location"), str | None):
            return entity.text("location")
        place = self.resolve("Location", entity.ref("location"))
        return place.text("code") or place.text("name") or place.text("@id")

    def name(self, kind: str, ref: Entity) -> str:
        target = self.resolve(kind, ref)
        return target.text("name") or target.text("@id")


def _load_or_empty(file: File) -> Json:
    """Loads a file, or nothing if it is broken. That is reported when its own turn comes."""
    try:
        return load(file)
    except UnreadableError:
        return {}
