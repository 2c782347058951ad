"""Real `cradlegraph` processes, forked from one that has loaded the code, which takes seconds."""

import multiprocessing
import os
import re
import sys
import time

import httpx

PATIENCE = 240
_FORKS = multiprocessing.get_context("forkserver")
_FORKS.set_forkserver_preload(
    [
        "cradlegraph.api.cli.main",
        "cradlegraph.api.http.listening",
        "cradlegraph.api.services.calculation.compute",
        "httpx",
        "pytest",
    ]
)


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "It never came about."
        time.sleep(0.1)
    return found


def _main(arguments, environment, out, err):
    from cradlegraph.api.cli.main import main

    os.environ.clear()
    os.environ.update(environment)
    for stream, path in ((sys.stdout, out), (sys.stderr, err)):
        os.dup2(os.open(path, os.O_WRONLY), stream.fileno())
    main(arguments)


class Command:
    def __init__(self, folder, arguments, environment, out=None):
        folder.mkdir()
        self._out, self._err = out or folder / "out", folder / "err"
        self._out.touch()
        self._err.touch()
        environment = os.environ | {name: str(value) for name, value in environment.items()}
        told = ([str(argument) for argument in arguments], environment, self._out, self._err)
        self.process = _FORKS.Process(target=_main, args=told)
        self.process.start()

    @property
    def err(self):
        return self._err.read_text()

    def wait(self):
        self.process.join(PATIENCE)
        assert "Traceback" not in self.err, self.err
        return self.process.exitcode

    def succeeds(self):
        assert self.wait() == 0, self.err

    def kill(self):
        self.process.kill()
        self.process.join()

    def address(self):
        def announced():
            assert self.process.is_alive(), self.err
            return re.search(r"http://\S+", self._out.read_text())

        return until(announced)[0]


class App:
    def __init__(self, command):
        self.command = command
        self.http = httpx.Client(base_url=command.address(), timeout=PATIENCE, trust_env=False)

    def answer(self, query):
        return self.http.post("/graphql", json={"query": query}).json()

    def ask(self, query):
        answer = self.answer(query)
        assert not answer.get("errors"), answer
        return answer["data"]

    def change(self, mutation):
        return self.ask(f"mutation {{ {mutation} }}")

    def upload(self, archive, database, **options):
        told = {"database": database, "filename": archive.name, **options}
        return self.http.post("/imports", params=told, content=archive.read_bytes())

    def health(self):
        return self.http.get("/healthz")
