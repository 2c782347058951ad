import time
from contextlib import contextmanager

import pytest

from cradlegraph.graph_model.progress import Progress


class Recorder(Progress):
    def __init__(self):
        self.notes = []
        self.stages = []
        self.steps = []

    def note(self, text):
        self.notes.append(text)

    @contextmanager
    def stage(self, title, total=None):
        self.stages.append((title, total))
        yield self.steps.append


@pytest.fixture
def recorder():
    return Recorder()


@pytest.fixture
def until():
    """Waits for a condition. The limit only keeps a broken test from hanging."""

    def wait(condition):
        deadline = time.monotonic() + 180
        while not (value := condition()):
            assert time.monotonic() < deadline, "the condition never came true"
            time.sleep(0.02)
        return value

    return wait
