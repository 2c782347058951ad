import itertools
import shutil
import subprocess
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from tests import ecospold
from tests.api.faults.running import App, Command


@pytest.fixture
def start(tmp_path):
    """Starts a command, with these settings in its environment."""
    started = []
    (tmp_path / "tmp").mkdir()

    def run(*arguments, out=None, **environment):
        environment = {"TMPDIR": tmp_path / "tmp"} | environment
        started.append(Command(tmp_path / f"command-{len(started)}", arguments, environment, out))
        return started[-1]

    yield run
    for command in started:
        command.kill()


@pytest.fixture
def serve(start):
    with ExitStack() as stack:

        def run(**environment):
            app = App(start("serve", "--port", 0, **environment))
            stack.callback(app.http.close)
            return app

        yield run


@pytest.fixture
def archive(tmp_path):
    numbers = itertools.count()

    def write(*processes, method=True):
        folder = ecospold.write(tmp_path / f"release-{next(numbers)}", processes, method=method)
        return Path(shutil.make_archive(folder, "zip", folder))

    return write


class Disk:
    def __init__(self, path, is_small):
        self.path, self.is_small = path, is_small

    def require(self):
        if not self.is_small:
            pytest.skip("a full disk needs the right to mount a tmpfs")
        return self

    @contextmanager
    def full(self, but=0):
        ballast = self.require().path / "ballast"
        ballast.write_bytes(bytes(shutil.disk_usage(self.path).free - but))
        try:
            yield
        finally:
            ballast.unlink()


@pytest.fixture(scope="module")
def disk(tmp_path_factory):
    """A file system of 48 MB, or a plain folder where none can be mounted."""
    path = tmp_path_factory.mktemp("disk")
    mount = ["mount", "-t", "tmpfs", "-o", "size=48m", "tmpfs", path]
    is_small = shutil.which("mount") and not subprocess.run(mount, capture_output=True).returncode
    yield Disk(path, is_small)
    if is_small:
        subprocess.run(["umount", "--lazy", path], check=True)
