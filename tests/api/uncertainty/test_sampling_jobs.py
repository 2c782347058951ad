"""Jobs on a real server, watched over a real WebSocket."""

import json
import threading
from contextlib import contextmanager

import httpx
import pytest
import uvicorn
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from cradlegraph.api.http.app import create_app
from cradlegraph.api.http.listening import address_of, listen
from cradlegraph.api.services.calculation.compute import compute_database
from cradlegraph.api.services.core import jobs
from cradlegraph.api.services.importing.imports import import_files
from cradlegraph.graph_model.errors import CancelledError
from cradlegraph.graph_model.records.nomenclatures import AllocationMethod
from cradlegraph.graph_model.records.study.sampling import Sampling
from cradlegraph.graph_model.store import results
from tests.compute.uncertainty.openlca import buys, emits, normal, parameter, process, write

WATCH = """subscription { job(id: "%s") { state stage progress error { code message }
    computeReport { samples }
    monteCarlo { samples demands { scores { category mean histogram { counts } } } } } }"""


def system(amount):
    # A formula makes each sample slow enough to be watched.
    grid = process(
        "grid", emits(amount, formula="x"), parameters=[parameter("x", amount, normal(1))]
    )
    return grid, process("kettle", buys("grid", 2))


@pytest.fixture(scope="module")
def study(study_of, tmp_path_factory):
    return study_of(write(tmp_path_factory.mktemp("jobs"), *system(10)))


class Client:
    def __init__(self, address, database):
        self.address, self.database = f"{address}graphql", database

    def post(self, query):
        return httpx.post(self.address, json={"query": query}, timeout=60, trust_env=False).json()

    def start(self, samples, process="kettle"):
        demand = f'{{database: "{self.database}", process: "{process}"}}'
        arguments = f"demands: [{demand}], sampling: {{samples: {samples}}}"
        return self.post(f"mutation {{ job: startMonteCarlo({arguments}) {{ id }} }}")

    def messages(self, query, origin=None):
        address, protocols = self.address.replace("http", "ws"), ["graphql-transport-ws"]
        with connect(address, subprotocols=protocols, origin=origin, proxy=None) as socket:
            socket.send(json.dumps({"type": "connection_init"}))
            assert json.loads(socket.recv(60))["type"] == "connection_ack"
            socket.send(json.dumps({"type": "subscribe", "id": "1", "payload": {"query": query}}))
            while (message := json.loads(socket.recv(120)))["type"] != "complete":
                yield message["payload"]
                if message["type"] == "error":
                    return

    def watch(self, started):
        for message in self.messages(WATCH % started["data"]["job"]["id"]):
            yield message["data"]["job"]


@pytest.fixture(scope="module")
def client(study):
    server = uvicorn.Server(uvicorn.Config(create_app(study.workspace), log_level="warning"))
    with listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        connected = Client(address_of(listener), study.name)
        thread.start()
        yield connected
        study.workspace.jobs.cancel_all()
        server.should_exit = True
        thread.join()


def test_a_job_ends_with_its_figures(client):
    *_, last = client.watch(client.start(1000))
    [score] = [s for s in last["monteCarlo"]["demands"][0]["scores"] if s["category"] == "warming"]
    assert (last["state"], last["monteCarlo"]["samples"]) == ("DONE", 1000)
    assert score["mean"] == pytest.approx(20, abs=0.3)


def test_figures_fill_in_until_it_is_cancelled(client):
    started, counts, shares = client.start(1_000_000), [], []
    for now in client.watch(started):
        if now["monteCarlo"] and now["progress"] and now["monteCarlo"]["samples"] not in counts:
            counts.append(now["monteCarlo"]["samples"])
            shares.append(now["progress"])
            assert now["monteCarlo"]["demands"][0]["scores"][0]["histogram"]["counts"]
            if len(counts) == 2:
                client.post('mutation { cancelJob(id: "%(id)s") { id } }' % started["data"]["job"])  # noqa: UP031
    assert (now["state"], now["error"]) == ("CANCELLED", None)
    assert 0 < counts[0] < counts[1] < 1_000_000
    assert 0 < shares[0] < shares[1] < 1


def test_a_computation_as_a_job(client):
    arguments = f'database: "{client.database}", sampling: {{samples: 40}}'
    *_, last = client.watch(client.post(f"mutation {{ job: startCompute({arguments}) {{ id }} }}"))
    assert (last["state"], last["computeReport"]) == ("DONE", {"samples": 40})


def test_failures_are_explained(client, monkeypatch):
    *_, last = client.watch(client.start(10, "nothing"))
    assert (last["state"], last["error"]["code"]) == ("FAILED", "NOT_FOUND")
    assert "no such job" in str(list(client.messages(WATCH % "lost")))
    for samples, message in ((1, "2 or more"), (-5, "2 or more"), (2 * 10**9, "MAX_SAMPLES")):
        assert message in client.start(samples)["errors"][0]["message"]
    monkeypatch.setenv("CRADLEGRAPH_MAX_SAMPLES_MB", "1")
    *_, last = client.watch(client.start(100_000))
    assert "MAX_SAMPLES_MB" in last["error"]["message"]


def test_the_socket_is_for_subscriptions_from_its_own_origin(client):
    for query in ("{ databases { name } }", 'mutation { cancelJob(id: "x") { id } }'):
        [[refusal]] = client.messages(query)
        assert refusal["extensions"] == {"code": "INVALID_REQUEST"}
        assert "by POST" in refusal["message"]
        assert refusal["extensions"]["code"] == "INVALID_REQUEST"
    with pytest.raises(InvalidStatus, match="403"):
        list(client.messages(WATCH % "x", "http://elsewhere.example"))


class CancelledAt(jobs.Job):
    def __init__(self, title):
        super().__init__("", ())
        self._title = title

    @contextmanager
    def stage(self, title, total=None):
        if title == self._title:
            self.cancel()
        with super().stage(title, total) as advance:
            yield advance


@pytest.mark.parametrize("stage", ["Sampling", "Writing results"])
def test_a_cancelled_computation_leaves_the_old_results(study, stage):
    compute_database(study.workspace, study.name, sampling=Sampling(2))
    with pytest.raises(CancelledError):
        compute_database(
            study.workspace.reporting_to(CancelledAt(stage)), study.name, sampling=Sampling(3)
        )
    last = results.calculation(study.workspace.view(), study.name, AllocationMethod.DEFAULT)
    assert last.sampling == Sampling(2)


@pytest.mark.parametrize("stage", ["Reading", "Storing documentation", "Linking"])
def test_a_cancelled_import_leaves_the_old_data(study, stage, tmp_path):
    watched = study.workspace.reporting_to(CancelledAt(stage))
    with pytest.raises(CancelledError):
        import_files(watched, [write(tmp_path, *system(99))], study.name, replace=True)
    assert study.static("kettle") == pytest.approx(20)


def test_a_running_job_is_never_forgotten():
    every, go = jobs.Jobs(), threading.Event()
    first = every.start(lambda _: go.wait(60))
    for _ in range(150):
        every.start(lambda _: None)
    try:
        assert every.find(first.id) is first
    finally:
        go.set()
