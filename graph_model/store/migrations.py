"""The steps from each version of the format to the next."""

from collections.abc import Callable
from dataclasses import dataclass

from ..errors import FormatVersionError
from ..progress import Progress
from .graph import Graph
from .locks import global_lock

THE_FORMAT = "MATCH (f:Cradlegraph {uid: 'format'})"


@dataclass(frozen=True)
class Step:
    """One migration. After a crash it runs again from its start, so it must bear repeating.

    `rewrite` is given the label of the nodes to change, and must put that label on those that it
    creates. It is `Cradlegraph`, or another while a backup is being restored.
    `schema` has statements such as `CREATE INDEX ... IF NOT EXISTS`, which run after it.
    """

    title: str
    rewrite: Callable[[Graph, str], object] | None = None
    schema: tuple[str, ...] = ()


# The first leads from version 1 to 2. Only ever add to the end.
STEPS: tuple[Step, ...] = ()


def format_version() -> int:
    return len(STEPS) + 1


def steps_from(version: int) -> list[tuple[int, Step]]:
    """Returns the steps after a version, each with the version that it leads to."""
    return list(enumerate(STEPS[version - 1 :], version + 1))


def refuse_newer(version: int, what: str = "The graph") -> None:
    if version > format_version():
        raise FormatVersionError(
            f"{what} is in format version {version}, and this Cradlegraph reads version "
            f"{format_version()}. Upgrade Cradlegraph. Nothing has been changed."
        )


def finished_version(graph: Graph) -> int | None:
    """Returns the last version that the graph has reached in full, or None if it is not set up."""
    for version, is_migrating in graph.read(f"{THE_FORMAT} RETURN f.version, f.is_migrating"):
        refuse_newer(version)
        return int(version) - bool(is_migrating)
    return None


def migrate(graph: Graph, progress: Progress) -> None:
    with global_lock(graph, progress) as lock:
        # Asked afresh: whoever held the lock may have done the work.
        for version, step in steps_from(finished_version(graph) or format_version()):
            with progress.stage(f"Migrating to format version {version}: {step.title}"):
                # The version goes first, so that older programs refuse a half-migrated graph.
                graph.write(f"{THE_FORMAT} SET f.version = $to, f.is_migrating = true", to=version)
                if step.rewrite:
                    step.rewrite(graph, "Cradlegraph")
                for statement in step.schema:
                    graph.write(statement)
                lock.confirm()
                graph.write(f"{THE_FORMAT} REMOVE f.is_migrating")
