"""Times Cradlegraph and Brightway on a generated world. Needs the `benchmark` extra.

It deletes the cached systems under CRADLEGRAPH_CACHE, and touches no database of yours.
The exit status is 1 if a task fails or an answer is wrong. A missed target does not change it.
"""

import argparse
import os
import sys
import tempfile
import traceback
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

from tests.benchmarks import arrays, commands, editing, reading, sampling
from tests.benchmarks.product import Bench, cradlegraph
from tests.benchmarks.report import Row, hardware, shown, table
from tests.benchmarks.world import World

# `edit` changes the world's scores, and `load` leaves an import unfinished, so they come last.
TASKS = {
    "help": commands.help_text,
    "arrays": arrays.world_arrays,
    "import": commands.importing,
    "compute": commands.computing,
    "inventories": commands.computing_inventories,
    "restart": reading.restart,
    "warm": reading.warm,
    "swap": editing.swap,
    "samples": sampling.samples,
    "ranges": sampling.ranges,
    "uslci": commands.uslci,
    "tiangong": commands.tiangong,
    "edit": editing.edit,
    "load": reading.load,
}
_ON_CORPUS = {"uslci", "tiangong"}


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks", description=__doc__)
    parser.add_argument("world", type=Path, help="the folder that make_world.py wrote")
    parser.add_argument("--only", metavar="TASK,...", help=f"of {', '.join(TASKS)}")
    parser.add_argument("--corpus", type=Path, metavar="FOLDER", help="adds US LCI and TianGong")
    parser.add_argument("--no-brightway", action="store_true", help="time Cradlegraph alone")
    parser.add_argument("--load-seconds", type=float, default=60, help="how long `load` lasts")
    options = parser.parse_args()
    possible = [name for name in TASKS if options.corpus or name not in _ON_CORPUS]
    chosen = options.only.split(",") if options.only else possible
    if unknown := [name for name in chosen if name not in possible]:
        parser.error(f"{', '.join(unknown)}: not a task, or one that needs --corpus")
    if not (options.world / "arrays.npz").is_file():
        parser.error(f"{options.world} has no arrays.npz. Name the folder that make_world.py wrote")
    options.tasks = [name for name in TASKS if name in chosen]
    return options


def _isolate(scratch: Path) -> None:
    for name in [name for name in os.environ if name.startswith("NEO4J_")]:
        del os.environ[name]
    for name in ("CRADLEGRAPH_HOME", "BRIGHTWAY2_DIR"):
        (scratch / name).mkdir()
        os.environ[name] = str(scratch / name)
    os.environ["CRADLEGRAPH_IDLE_MINUTES"] = "30"
    os.environ["PYTHONUNBUFFERED"] = "1"
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)  # An installed program has its bytecode.


def _rows(name: str, bench: Bench) -> Iterator[Row]:
    try:
        yield from TASKS[name](bench)
    except Exception as error:  # noqa: BLE001  Whatever either tool raises is that task's result.
        traceback.print_exc()
        yield Row(name, failure=f"{type(error).__name__}: {error}"[:300])


def main() -> int:
    options, rows, start = _options(), [], perf_counter()
    with tempfile.TemporaryDirectory(prefix="cradlegraph-benchmark-") as scratch:
        _isolate(Path(scratch))
        world, corpus = World(options.world.resolve()), options.corpus and options.corpus.resolve()
        bench = Bench(world, Path(scratch), corpus, not options.no_brightway, options.load_seconds)
        arrays.warm_up(world.arrays)
        try:
            for name in options.tasks:
                print(f"[{perf_counter() - start:3.0f} s] {name}", flush=True)
                for row in _rows(name, bench):
                    print(f"  {row.line()}", flush=True)
                    rows.append(row)
            print(f"\n{table(rows)}\n\n{hardware(bench.brightway)}")
            took = shown(perf_counter() - start)
            print(f"{world.arrays.size:,} processes. The run took {took}.", flush=True)
        finally:
            if bench.has_neo4j:
                cradlegraph("server", "stop")
    return int(any(row.failure for row in rows))


if __name__ == "__main__":
    sys.exit(main())
