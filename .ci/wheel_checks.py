"""The steps of `.ci/wheel` that need Python. The first argument names one."""

import ast
import json
import re
import subprocess
import sys
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from zipfile import Path as ZipPath
from zipfile import ZipFile

import httpx
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

PACKAGES = ("api", "compute", "graph_model", "loaders")
ROOT_FILES = {"api/root.py": "__init__.py", "api/py.typed": "py.typed"}
FOR_TYPING_ONLY = ("_typeshed",)


def contents(wheel: str) -> None:
    """The wheel holds what git does, and declares all that it imports, however late."""
    listing = ["git", "ls-files", "-z", "-co", "--exclude-standard", *PACKAGES, ":!api/web"]
    tracked = set(subprocess.check_output(listing, text=True).split("\0")) - {""}
    sources = {f"cradlegraph/{ROOT_FILES.get(path, path)}" for path in tracked}
    with ZipFile(wheel) as archive:
        names = archive.namelist()
        modules = {
            module
            for name in names
            if name.endswith(".py")
            for module in _imports(archive.read(name))
        }
    built = re.compile(r"cradlegraph/api/web/dist/|[^/]+\.dist-info/")
    held = {name for name in names if not built.match(name)}
    _refuse("The wheel lacks", sources - held)
    _refuse("The wheel should not hold", held - sources)

    declared = {canonicalize_name(each.name) for each in _needs(_distribution(wheel), {"dask"})}
    provided = {
        module
        for module, owners in metadata.packages_distributions().items()
        if declared & set(map(canonicalize_name, owners))
    }
    _refuse(
        "No declared dependency provides",
        modules - provided - sys.stdlib_module_names - {"cradlegraph", *FOR_TYPING_ONLY},
    )


def lend(wheel: str, site_packages: str) -> None:
    """Links in what installing the wheel would fetch, and nothing else of this environment."""
    waiting, seen = list(_needs(_distribution(wheel), set())), set()
    while waiting:
        requirement = waiting.pop()
        key = canonicalize_name(requirement.name), frozenset(requirement.extras)
        if key in seen:
            continue
        seen.add(key)
        installed = metadata.distribution(requirement.name)
        waiting.extend(_needs(installed, requirement.extras))
        for top in {file.parts[0] for file in installed.files or ()} - {"..", "__pycache__"}:
            link = Path(site_packages, top)
            if not link.exists():
                link.symlink_to(str(installed.locate_file(top)))


def explorer(address: str) -> None:
    """The page, every file that it leads to, and the demo's data are served."""
    with httpx.Client(base_url=address, timeout=60, trust_env=False) as client:
        waiting, seen = {"", "icon.svg", "licences.md"}, set()
        while waiting:
            seen.add(path := waiting.pop())
            text = client.get(path).raise_for_status().text
            waiting |= set(re.findall(r"assets/[\w.-]+\.\w+", text)) - seen
        if not any(path.endswith(".js") for path in seen):
            sys.exit("The explorer's page loads no script.")
        answer = client.post("graphql", json={"query": "{ databases { name } }"}).json()
    if answer.get("data") != {"databases": [{"name": "demo"}]}:
        sys.exit(f"The demo is not served: {answer}")


def imported(dataset: str, report: str) -> None:
    counts = json.loads(Path(report).read_bytes())
    exchanges = Path(dataset).read_bytes().count(b"<exchange ")
    if (counts["processes"], counts["exchanges"]) != (1, exchanges):
        sys.exit(f"{dataset} has one process with {exchanges} exchanges, but gave {counts}")


def _imports(source: bytes) -> Iterator[str]:
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module.partition(".")[0]


def _distribution(wheel: str) -> metadata.Distribution:
    [folder] = (each for each in ZipPath(wheel).iterdir() if each.name.endswith(".dist-info"))
    return metadata.PathDistribution(folder)


def _needs(distribution: metadata.Distribution, extras: set[str]) -> Iterator[Requirement]:
    for requirement in map(Requirement, distribution.requires or ()):
        marker = requirement.marker
        if not marker or any(marker.evaluate({"extra": extra}) for extra in ("", *extras)):
            yield requirement


def _refuse(fault: str, names: Iterable[str]) -> None:
    if listed := ", ".join(sorted(names)):
        sys.exit(f"{fault}: {listed}")


if __name__ == "__main__":
    steps = {step.__name__: step for step in (contents, lend, explorer, imported)}
    steps[sys.argv[1]](*sys.argv[2:])
