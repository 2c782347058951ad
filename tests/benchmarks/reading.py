"""GraphQL reads: after a restart, warm, and under load."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from http.client import HTTPException
from itertools import count
from random import Random
from statistics import median
from time import perf_counter, sleep

import numpy as np

from tests.benchmarks.product import App, Bench, forget_systems, in_background
from tests.benchmarks.report import Row, TaskError, require, shown, timed
from tests.benchmarks.world import World, check_scores

RESULT = "result { scores { category score unit } warnings }"
_INVENTORY = """result { scores { category score unit } warnings
  inventory { flowId name compartment direction amount unit } }"""
_PAGE = """key name location type
  description { comment technology { summary } time { start end } geography { description } }
  modelling { lciMethod dataSelection } administration { version created } sources { title }
  exchanges { position role direction amount unit comment flow { name compartment }
    link { provider { key name location } } }
  providers { totalCount nodes { key name location } }"""
_SUPPLIER = "supplier { id unit process { name location } }"
# The default measure is the built-in method, which covers none of the world's invented flows.
_ANALYSIS = 'analysis(measure: {category: "category 0"})'
_TREE = f"{_ANALYSIS} {{ nodes: tree(depth: 3) {{ path amount total share {_SUPPLIER} }} }}"
_NETWORK = f"""{_ANALYSIS} {{ network(size: 100, cutoff: 0) {{
  nodes {{ tier total share {_SUPPLIER} }} links {{ source target value }} }} }}"""
_SEARCH = """processes(first: 20) { totalCount nodes { key name location } }
  facets { facet values { key name count } }"""
_CLIENTS = 32
_SAMPLES = 100


@dataclass(frozen=True)
class Read:
    name: str
    under: float | None
    ask: Callable[[App, dict[str, str]], dict]
    size: Callable[[dict], int]
    of: str


def _search(app: App, process: dict[str, str]) -> dict:
    words = process["name"].replace(",", "").split()
    text = " ".join(words[: 1 + int(process["activity_id"][0], 16) % len(words)])
    return app.database(f"search(text: $text) {{ {_SEARCH} }}", text)["search"]


def _about(fields: str) -> Callable[[App, dict[str, str]], dict]:
    return lambda app, process: app.process(process["activity_id"], fields)


def _length(*path: str) -> Callable[[dict], int]:
    def length(answer: dict) -> int:
        for key in path:
            answer = answer[key]
        return len(answer)

    return length


_READS = (
    Read("search with facets", 0.05, _search, lambda a: a["processes"]["totalCount"], "hits"),
    Read("process page", 0.05, _about(_PAGE), _length("exchanges"), "exchanges"),
    Read("result", 0.05, _about(RESULT), _length("result", "scores"), "scores"),
    Read(
        "result with inventory", None, _about(_INVENTORY), _length("result", "inventory"), "flows"
    ),
    Read("3-level tree", 0.1, _about(_TREE), _length("analysis", "nodes"), "nodes"),
    Read(
        "100-node network", 0.1, _about(_NETWORK), _length("analysis", "network", "nodes"), "nodes"
    ),
)


def _processes(world: World) -> list[dict[str, str]]:
    return list({row["activity_id"]: row for row in world.sample}.values())


def restart(bench: Bench) -> Iterator[Row]:
    def first_result(process: str) -> tuple[float, float]:
        with bench.serving() as app:
            found, now = app.process(process, RESULT), perf_counter()
        check_scores(process, found["result"]["scores"], bench.world.expected[process])
        return now - app.started, now - app.listening

    _ = bench.imported
    forget_systems()
    uncached, *cached = map(first_result, list(bench.world.expected)[:4])
    task = "First GraphQL result after a restart"
    yield Row(f"{task}, from the process's start", median(t for t, _ in cached), under=3)
    yield Row(f"{task}, from listening", median(t for _, t in cached), under=3)
    yield Row(f"{task}, from the start, with no cached system", uncached[0])


def warm(bench: Bench) -> Iterator[Row]:
    processes = _processes(bench.world)
    with bench.serving() as app:
        # Warmed on processes that are not timed, so that no answer is merely remembered.
        warming, timing = processes[_SAMPLES:], processes[:_SAMPLES]
        for process in warming:
            _check(bench.world, process, app.process(process["activity_id"], RESULT))
        for read in _READS:
            for process in warming[:5]:
                read.ask(app, process)
            asked = timing if read.under else timing[:30]
            times, answers = zip(*(timed(partial(read.ask, app, p)) for p in asked), strict=True)
            for process, answer in zip(asked, answers, strict=True):
                require(read.size(answer), f"the {read.name} is empty for {process['name']}")
                _check(bench.world, process, answer)
            note = f"median {shown(median(times))}, {median(map(read.size, answers)):g} {read.of}"
            slow = float(np.percentile(times, 95))
            yield Row(f"Warm {read.name}, 95th percentile", slow, under=read.under, note=note)


def _check(world: World, process: dict[str, str], answer: dict) -> None:
    if "result" in answer:
        expected = world.expected[process["activity_id"]]
        check_scores(process["name"], answer["result"]["scores"], expected)


def load(bench: Bench) -> Iterator[Row]:
    processes, reads = _processes(bench.world), [read for read in _READS if read.under]
    times: list[float] = []
    errors: list[str] = []

    def client(app: App, seed: int, end: float) -> None:
        random = Random(seed)
        while (start := perf_counter()) < end:
            try:
                random.choice(reads).ask(app, random.choice(processes))
            except (TaskError, OSError, HTTPException) as error:
                errors.append(str(error))
                sleep(0.1)
            else:
                times.append(perf_counter() - start)

    with bench.serving() as app, ThreadPoolExecutor(_CLIENTS) as pool:
        for process in processes[:10]:
            for read in reads:
                read.ask(app, process)
        end = perf_counter() + bench.load_seconds
        clients = [pool.submit(client, app, seed, end) for seed in range(_CLIENTS)]
        _import_until(bench, end)
        for finished in clients:
            finished.result()
    yield Row(
        f"{_CLIENTS} clients for {bench.load_seconds:g} s during an import, 95th percentile",
        float(np.percentile(times, 95)) if times else None,
        under=1,
        note=f"{len(times):,} answers, median {shown(median(times or [0]))}, {len(errors)} errors",
        failure=f"the first error: {errors[0]}" if errors else "",
    )


def _import_until(bench: Bench, end: float) -> None:
    """An import that ends early is followed by another."""
    log = bench.scratch / "import.log"
    for k in count():
        with in_background(log, "import", bench.world.archive, "--db", f"other{k}") as child:
            while (status := child.poll()) is None:
                if perf_counter() >= end:
                    return
                sleep(0.1)
            require(status == 0, f"the import failed: {log.read_text()[-600:]}")
