"""Where one managed server keeps its files, and what is noted there about its process."""

import json
import os
import secrets
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Literal


@dataclass(frozen=True)
class State:
    """What was last noted of the server. Check a pid, which may since be another program's."""

    pid: int
    watcher_pid: int = 0
    phase: Literal["starting", "ready", "stopping"] = "starting"


class ServerFolder:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.data = root / "data"
        self.conf = root / "conf" / "neo4j.conf"
        self.log = root / "logs" / "console.log"
        self.watcher_log = root / "logs" / "watcher.log"
        self.password_file = root / "password"
        self.run = root / "run"
        self.control_lock = self.run / "control.lock"
        self.identity_file = self.run / "identity"
        self.idle_file = self.run / "idle-minutes"
        self.leases = self.run / "leases"
        self.port_file = self.run / "port"
        self.state_file = self.run / "state.json"

    def create(self) -> None:
        self.root.mkdir(mode=0o700, parents=True, exist_ok=True)
        self.root.chmod(0o700)
        for folder in (self.conf.parent, self.log.parent, self.leases):
            folder.mkdir(parents=True, exist_ok=True)

    def identity(self) -> str:
        """Returns what tells this folder from an earlier one at the same path, if it has that."""
        return read_or_empty(self.identity_file)

    def ensure_identity(self) -> str:
        if not self.identity():
            write_private(self.identity_file, secrets.token_hex(8))
        return self.identity()

    def read_state(self) -> State | None:
        try:
            fields = json.loads(read_or_empty(self.state_file))
            return State(int(fields["pid"]), int(fields["watcher_pid"]), fields["phase"])
        except (ValueError, TypeError, KeyError):
            return None

    def write_state(self, state: State) -> None:
        write_private(self.state_file, json.dumps(asdict(state)))

    def clear_state(self) -> None:
        self.state_file.unlink(missing_ok=True)


def read_or_empty(file: Path) -> str:
    try:
        return file.read_text(encoding="utf-8", errors="replace").strip()
    except (FileNotFoundError, NotADirectoryError):
        return ""


def write_private(file: Path, text: str, *, durable: bool = False) -> None:
    """Replaces `file` in one step, with a file that only its owner could ever read."""
    draft = file.with_name(f"{file.name}.new")
    draft.unlink(missing_ok=True)
    descriptor = os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    with os.fdopen(descriptor, "w", encoding="utf-8") as stream:
        stream.write(f"{text}\n")
        if durable:
            stream.flush()
            os.fsync(descriptor)
    draft.replace(file)
