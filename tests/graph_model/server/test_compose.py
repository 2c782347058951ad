"""docker-compose.yml and the Dockerfile, run as far as they can be with no Docker engine."""

import json
import os
import re
import subprocess
import sys

import pytest
import yaml

from cradlegraph.graph_model.progress import SILENT
from cradlegraph.graph_model.server.jars import ensure_jars
from cradlegraph.graph_model.server.java import java_command, java_environment
from cradlegraph.graph_model.server.pins import NEO4J_VERSION, read_pins
from tests.neo4j_server import IMAGE, USER_CACHE


@pytest.fixture
def compose(pytestconfig):
    return yaml.safe_load((pytestconfig.rootpath / "docker-compose.yml").read_text())


def test_every_way_of_running_neo4j_has_the_same_version(compose):
    assert compose["services"]["neo4j"]["image"] == IMAGE == f"neo4j:{NEO4J_VERSION}-community"


@pytest.mark.parametrize("name", ["neo4j", "app"])
def test_services_are_checked_kept_and_private(compose, name):
    service = compose["services"][name]
    assert service["healthcheck"]["test"]
    assert all(port.startswith("127.0.0.1:") for port in service["ports"])
    assert {volume.split(":")[0] for volume in service["volumes"]} <= set(compose["volumes"])
    assert "${NEO4J_PASSWORD:?" in json.dumps(service["environment"])


def test_neo4j_accepts_the_settings(compose, tmp_path):
    def validate(settings):
        (tmp_path / "conf").mkdir(exist_ok=True)
        (tmp_path / "conf" / "neo4j.conf").write_text("\n".join(settings))
        java = java_command(ensure_jars(USER_CACHE, read_pins(), SILENT))
        # The image's first step, which refuses an unknown setting as the server does.
        command = [*java, "org.neo4j.cli.AdminTool", "dbms", "set-initial-password", "a password"]
        return subprocess.run(
            command, env=java_environment(tmp_path), capture_output=True, text=True
        )

    # As the image reads its variables: "_" is a dot, and "__" an underscore.
    settings = [
        f"{name.removeprefix('NEO4J_').replace('_', '.').replace('..', '_')}={value}"
        for name, value in compose["services"]["neo4j"]["environment"].items()
        if name != "NEO4J_AUTH"
    ]
    accepted = validate(settings)
    assert accepted.returncode == 0, accepted.stderr
    assert "heap.maxsize" in validate([*settings, "server.memory.heap.maxsize=2g"]).stderr


def test_the_app_starts_on_its_variables_and_passes_its_health_check(
    compose, pytestconfig, neo4j_address, tmp_path
):
    service = compose["services"]["app"]
    dockerfile = (pytestconfig.rootpath / "Dockerfile").read_text()
    program, *arguments = json.loads(re.search(r"^CMD (.*)", dockerfile, re.MULTILINE)[1])
    port = arguments[arguments.index("--port") + 1]
    assert (program, service["ports"]) == ("cradlegraph", [f"127.0.0.1:{port}:{port}"])
    # Only the addresses differ from the container's.
    local = {"NEO4J_URI": neo4j_address.uri, "NEO4J_PASSWORD": neo4j_address.password}
    variables = {name: local.get(name, value) for name, value in service["environment"].items()}
    environment = {k: v for k, v in os.environ.items() if not k.startswith("NEO4J_")} | variables
    environment |= {"CRADLEGRAPH_HOME": str(tmp_path), "CRADLEGRAPH_JAVA": "no-managed-server"}
    arguments = [{"0.0.0.0": "127.0.0.1", port: "0"}.get(word, word) for word in arguments]

    def health_check(address):
        _, _, *options = service["healthcheck"]["test"]
        options = [word.replace(f"http://127.0.0.1:{port}/", address) for word in options]
        return subprocess.run([sys.executable, *options], capture_output=True).returncode

    command = [sys.executable, "-m", "cradlegraph.api.cli", *arguments]
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as app:
        try:
            address = re.search(r"http://\S+", app.stdout.readline())[0]
            assert health_check(address) == 0
        finally:
            app.terminate()
    assert health_check(address) != 0
