import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def corpus():
    folder = os.environ.get("CRADLEGRAPH_CORPUS")
    if not folder:
        pytest.skip("set CRADLEGRAPH_CORPUS to the folder of public test databases")
    return Path(folder).resolve()
