"""Runs Cradlegraph as its users do: commands, and GraphQL over HTTP."""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import cached_property
from http.client import HTTPConnection
from pathlib import Path
from time import perf_counter, sleep

import psutil

from cradlegraph.graph_model import settings
from tests.benchmarks.report import require
from tests.benchmarks.world import World

ROOT = Path(__file__).parents[2]
CRADLEGRAPH = (sys.executable, "-m", "cradlegraph.api.cli")
DATABASE = "w"
_PATIENCE = 120


@dataclass(frozen=True)
class Finished:
    seconds: float
    output: str
    peak_gb: float


def run(*command: object, watch_memory: bool = False) -> Finished:
    words, peak, start = [str(word) for word in command], 0, perf_counter()
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with psutil.Popen(words, cwd=ROOT, text=True, **pipes) as child, ThreadPoolExecutor(1) as pool:
        ending = pool.submit(child.communicate)
        while watch_memory and wait([ending], 0.2).not_done:
            with suppress(psutil.NoSuchProcess):
                family = [child, *child.children(recursive=True)]
                peak = max(peak, sum(member.memory_info().rss for member in family))
        output, errors = ending.result()
    seconds = perf_counter() - start
    require(child.returncode == 0, f"{' '.join(words[2:4])} failed: {errors[-600:]}")
    return Finished(seconds, output, peak / 1e9)


def cradlegraph(*arguments: object, watch_memory: bool = False) -> Finished:
    return run(*CRADLEGRAPH, *arguments, watch_memory=watch_memory)


@contextmanager
def in_background(log: Path, *arguments: object) -> Iterator[psutil.Popen]:
    with log.open("w") as file:
        words = [*CRADLEGRAPH, *map(str, arguments)]
        child = psutil.Popen(words, cwd=ROOT, stdout=file, stderr=file)
    try:
        yield child
    finally:
        with suppress(psutil.NoSuchProcess):
            family = [child, *child.children(recursive=True)]
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    member.terminate()
            for survivor in psutil.wait_procs(family, 5)[1]:
                survivor.kill()


def forget_systems() -> None:
    with suppress(FileNotFoundError):
        shutil.rmtree(settings.CACHE.get() / "systems")


@dataclass(frozen=True)
class App:
    port: int
    started: float
    listening: float

    def ask(self, query: str, **variables: str) -> dict:
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=_PATIENCE)) as connection:
            body = json.dumps({"query": query, "variables": variables}).encode()
            connection.request("POST", "/graphql", body, {"Content-Type": "application/json"})
            response = connection.getresponse()
            text = response.read()
        require(response.status == 200, f"HTTP {response.status}: {text[:300]!r}")
        answer = json.loads(text)
        require(not answer.get("errors"), f"GraphQL: {answer.get('errors')}"[:400])
        return answer["data"]

    def database(self, fields: str, text: str) -> dict:
        """As the explorer does, it sends what varies as a variable, here `$text`."""
        query = f'query($text: String!) {{ database(name: "{DATABASE}") {{ {fields} }} }}'
        return self.ask(query, text=text)["database"]

    def process(self, process: str, fields: str) -> dict:
        found = self.database(f"process(id: $text) {{ {fields} }}", process)["process"]
        require(found and None not in found.values(), f"no answer for {process}")
        return found


@dataclass
class Bench:
    """What tasks share. A task that is run alone finds here what it builds on."""

    world: World
    scratch: Path
    corpus: Path | None
    brightway: bool
    load_seconds: float
    has_neo4j: bool = False
    is_computed: bool = False

    def start_neo4j(self) -> None:
        if not self.has_neo4j:
            self.has_neo4j = True
            cradlegraph("server", "start")

    @cached_property
    def imported(self) -> Finished:
        self.start_neo4j()
        files = (self.world.archive, self.world.method)
        return cradlegraph("import", *files, "--db", DATABASE, "--json", watch_memory=True)

    def compute(self, *options: str) -> Finished:
        _ = self.imported
        forget_systems()
        finished = cradlegraph("compute", "--db", DATABASE, *options)
        self.is_computed = True
        return finished

    @contextmanager
    def serving(self) -> Iterator[App]:
        _ = self.imported
        log, started = Path(tempfile.mkdtemp(dir=self.scratch)) / "serve.log", perf_counter()
        with in_background(log, "serve", "--host", "127.0.0.1", "--port", 0) as child:
            while not (address := re.search(r"http://127\.0\.0\.1:(\d+)/", log.read_text())):
                is_starting = child.poll() is None and perf_counter() - started < _PATIENCE
                require(is_starting, f"serve did not start: {log.read_text()[-600:]}")
                sleep(0.005)
            yield App(int(address[1]), started, perf_counter())
