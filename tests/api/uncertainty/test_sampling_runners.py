"""The same seed gives the same figures on one thread and on a real cluster."""

import os
import signal
import socket
import sys

import pytest
from distributed import Client, LocalCluster

from cradlegraph.api.services.calculation.compute import compute_database
from cradlegraph.api.services.calculation.sampling import runner
from cradlegraph.graph_model.errors import ClusterError, InvalidRequestError
from cradlegraph.graph_model.progress import Progress
from cradlegraph.graph_model.records.study.sampling import Sampling
from tests.api.uncertainty.studies import Study
from tests.compute.uncertainty.openlca import write
from tests.compute.uncertainty.systems import LOOP

OPTIONS = {"samples": 2000, "seed": 5, "inventory": True}


@pytest.fixture(scope="module")
def study(study_of, tmp_path_factory):
    return study_of(write(tmp_path_factory.mktemp("runners"), *LOOP))


@pytest.fixture(scope="module")
def alone(study):
    return study.run("power", "mine", on=runner(threads=1), **OPTIONS)


class Killing(Progress):
    """Kills a worker when the first samples have come in."""

    shows_interim = True

    def __init__(self, pid):
        self.pids = [pid]

    def interim(self, outcome):
        if self.pids:
            os.kill(self.pids.pop(), signal.SIGKILL)


def test_a_cluster_that_loses_a_worker(study, alone, tmp_path):
    local = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    # With no dashboard the scheduler still serves HTTP, by default on every interface.
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=2, threads_per_worker=1, **local) as cluster:
        with Client(cluster, set_as_default=False) as client:
            pids = list(client.run(os.getpid).values())
        assert os.getpid() not in pids
        on, killing = runner(cluster.scheduler_address), Killing(pids[0])
        watched = Study(study.workspace.reporting_to(killing), study.name)
        assert watched.run("power", "mine", on=on, **OPTIONS) == alone
        assert not killing.pids
        files = {tmp_path / "here.csv": runner(threads=1), tmp_path / "there.csv": on}
        for path, where in files.items():
            compute_database(study.workspace, study.name, csv=path, sampling=Sampling(99), on=where)
        assert len({path.read_text() for path in files}) == 1
        assert not [name for name in cluster.scheduler.worker_plugins if "cradlegraph" in name]


def test_a_scheduler_that_does_not_answer(study, monkeypatch):
    monkeypatch.setattr("cradlegraph.compute.uncertainty.cluster._CONNECTING", 0.2)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))  # It is ours, and it does not listen.
        with pytest.raises(ClusterError, match="does not answer"):
            study.run("power", on=runner(f"tcp://127.0.0.1:{closed.getsockname()[1]}"))


def test_without_the_extra(monkeypatch):
    monkeypatch.delitem(sys.modules, "cradlegraph.compute.uncertainty.cluster", raising=False)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InvalidRequestError, match="`dask` extra"):
        runner("unused")
