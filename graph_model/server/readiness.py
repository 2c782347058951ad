"""Waits for a starting server, explains one that fails, and stops one safely."""

import re
import time
from contextlib import suppress

from .. import settings
from ..errors import ServerError
from .folder import ServerFolder, State, read_or_empty
from .password import USERNAME, password_error, read_password
from .process import POLL_SECONDS, ServerProcess

ANSWER_SECONDS = 120
_ERROR_LINE = re.compile(r"ERROR|Error|Caused by|Exception")


def wait_until_ready(folder: ServerFolder, server: ServerProcess) -> bool:
    """Waits until the server answers a query. Returns False if it exited first."""
    deadline = None
    # Recovery comes before the port opens and can take any time, so that wait has no limit.
    while server.is_alive():
        # Another program may have taken the port, and must not be sent the password.
        if server.owns_port():
            deadline = deadline or time.monotonic() + ANSWER_SECONDS
            error = _try_query(folder, server)
            if error is None:
                return True
            if "DatabaseUnavailable" in error and _has_failed(folder, server):
                # Left running, it would keep every client waiting for the database.
                server.terminate()
                folder.clear_state()
                raise _store_error(folder)
            if time.monotonic() > deadline:
                raise start_error(folder, f"is running but does not answer ({error})")
        time.sleep(POLL_SECONDS)
    return False


def has_halted(folder: ServerFolder, server: ServerProcess) -> bool:
    """Whether it refuses all work until it is restarted, as after a write to a full disk."""
    return server.owns_port() and "needs to be restarted" in (_try_query(folder, server) or "")


def _has_failed(folder: ServerFolder, server: ServerProcess) -> bool:
    from neo4j.exceptions import DriverError, Neo4jError

    with suppress(DriverError, Neo4jError):
        messages = _query(folder, server, "SHOW DATABASES YIELD statusMessage", "system")
        return "Unable to start" in "".join(messages)
    return False


def _store_error(folder: ServerFolder) -> ServerError:
    last = read_or_empty(folder.log.with_name("debug.log")).rpartition("Failed to start")[2]
    if "Error reading transaction logs" not in last:
        # The console's log, which the error quotes, does not have the cause.
        causes = re.findall(r"^Caused by: (.{1,300})", last, re.MULTILINE) or ["no cause is logged"]
        return start_error(folder, f"cannot open its store ({causes[-1]})")
    return ServerError(
        "The managed Neo4j cannot read its transaction log, as happens when it is stopped after "
        "its disk was full. If it was, `cradlegraph server start --repair` drops the write that "
        f"failed, and nothing else. If not, the disk may be damaged: move {folder.data} aside and "
        "restore a backup."
    )


def lost_its_port(folder: ServerFolder) -> bool:
    return bool(re.search(r"BindException|already in use", read_or_empty(folder.log)))


def crashed(folder: ServerFolder) -> bool:
    """Whether the last server, now gone, ended without shutting down."""
    return folder.state_file.exists() and "Stopped." not in read_or_empty(folder.log)


def start_error(folder: ServerFolder, problem: str) -> ServerError:
    lines = read_or_empty(folder.log).splitlines()
    errors = [line for line in lines if _ERROR_LINE.search(line) and not line.startswith("\t")]
    quoted = "".join(f"\n  {line[:400]}" for line in (errors or lines)[-4:])
    return ServerError(
        f"The managed Neo4j {problem}. Correct what its log reports and run the command again, "
        f"or set {settings.NEO4J_URI.name} to a Neo4j of your own. The log is {folder.log}, "
        f"with more in debug.log beside it.{quoted}"
    )


def _try_query(folder: ServerFolder, server: ServerProcess) -> str | None:
    """Returns why the server does not answer yet, or None if it does."""
    from neo4j.exceptions import AuthError, DriverError, Neo4jError

    try:
        _query(folder, server, "RETURN ''")
    except (DriverError, Neo4jError) as error:
        locked_out = isinstance(error, Neo4jError) and "AuthenticationRateLimit" in str(error.code)
        if isinstance(error, AuthError) or locked_out:
            raise password_error(folder, "holds a password that the server refuses") from error
        return str(error)
    return None


def _query(
    folder: ServerFolder, server: ServerProcess, query: str, database: str | None = None
) -> list[str]:
    from neo4j import GraphDatabase

    auth = (USERNAME, read_password(folder))
    with (
        GraphDatabase.driver(server.uri, auth=auth, telemetry_disabled=True) as driver,
        driver.session(database=database) as session,
    ):
        return session.run(query).value()


def shut_down(folder: ServerFolder, server: ServerProcess) -> None:
    """Stops the server in the way that keeps its data readable. Needs the control lock."""
    # Should we be killed meanwhile, the next command must not adopt a server on its way out.
    # On a full disk the note cannot be written, and stopping matters more.
    with suppress(OSError):
        folder.write_state(State(server.pid, phase="stopping"))
    with suppress(ServerError):  # A lost password must not keep it from being stopped.
        if has_halted(folder, server):
            # A clean stop would write the failed commit's first bytes again, after themselves.
            # Neo4j recovers from a log that is cut short, but not from that.
            server.kill()
    server.terminate()
    folder.clear_state()
