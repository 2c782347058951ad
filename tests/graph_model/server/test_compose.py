import json

import pytest
import yaml

from cradlegraph.graph_model.server.pins import NEO4J_VERSION
from tests.neo4j_server import IMAGE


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
