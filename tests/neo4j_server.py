"""A real, disposable Neo4j for the whole test run. It is never the one that NEO4J_URI names."""

import os
import secrets
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.server.managed import Address, ManagedServer

IMAGE = "neo4j:5.26.30-community"
# Most of a short-lived server's time would go into optimising code and planning queries again.
os.environ.setdefault(settings.JAVA_OPTIONS.name, "-XX:TieredStopAtLevel=1")
SHORT_LIVED = ("dbms.cypher.min_replan_interval=1h", "internal.cypher.use_parameter_size=false")

# Read on import, before any test can point the setting at a folder of its own.
USER_CACHE = settings.CACHE.get()


@pytest.fixture(scope="session")
def neo4j_address(tmp_path_factory: pytest.TempPathFactory) -> Iterator[Address]:
    server = _container() if _docker_answers() else _managed(tmp_path_factory.mktemp("neo4j"))
    with server as address:
        yield address


def _docker_answers() -> bool:
    import docker

    try:
        with closing(docker.from_env(timeout=5)) as client:
            return client.info().get("OSType") == "linux"
    except (docker.errors.DockerException, OSError):
        return False


@contextmanager
def _container() -> Iterator[Address]:
    from testcontainers.community.neo4j import Neo4jContainer

    password = secrets.token_hex(24)
    container = Neo4jContainer(IMAGE, username="neo4j", password=password)
    container.with_env("NEO4J_dbms_usage__report_enabled", "false")
    container.with_env("NEO4J_client_allow__telemetry", "false")
    with container:
        yield Address(container.get_connection_url(), "neo4j", password)


@contextmanager
def _managed(home: Path) -> Iterator[Address]:
    server = ManagedServer(home, USER_CACHE, tuning=SHORT_LIVED)
    try:
        with server.lease() as address:
            yield address
    finally:
        server.stop()
