"""A connection to Neo4j, whose faults reach the user as clear errors."""

import logging
import re
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

import neo4j
from neo4j.exceptions import (
    AuthError,
    ConfigurationError,
    DatabaseError,
    DriverError,
    IncompleteCommit,
    Neo4jError,
)

from ..errors import HaltedError, ServerError

T = TypeVar("T")
Rows = list[neo4j.Record]

# About ten seconds in all, which a cluster may need to choose a new leader.
_RETRY_DELAYS = (0.0, 0.1, 0.4, 1.0, 2.0, 3.0, 4.0)
_CHECK = (
    "Check that it is running and, if you set NEO4J_URI, that the address is right. Then try again."
)
_NO_ROOM = re.compile("No space left|not enough space|quota exceeded|File too large", re.IGNORECASE)

# Or Python prints the driver's own account of each lost connection, above ours.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class Graph:
    """Runs queries on one Neo4j database. It is safe to share between threads."""

    def __init__(self, uri: str, username: str, password: str, database: str | None = None) -> None:
        self.database = database
        # Called when the server is down or has halted. It may set about mending that.
        self.remedy: Callable[[], str] | None = None
        self._open(uri, username, password)

    def move(self, uri: str, username: str, password: str) -> None:
        """Follows a server that has come back, perhaps on another port."""
        if (uri, username, password) != self._address:
            old = self.driver
            self._open(uri, username, password)
            old.close()

    def _open(self, uri: str, username: str, password: str) -> None:
        self._address = (uri, username, password)
        # A URI can carry a password, so messages show only what follows it.
        self._host = uri.rpartition("@")[2]
        try:
            self.driver = neo4j.GraphDatabase.driver(
                uri,
                auth=(username, password),
                notifications_min_severity="OFF",
                telemetry_disabled=True,
                connection_timeout=10,
                max_transaction_retry_time=0,  # `_retrying` does it, and knows when not to
            )
        except (ConfigurationError, ValueError) as error:
            raise ServerError(
                f"NEO4J_URI ({self._host}) is not a Neo4j address. Write it as "
                "neo4j://host:7687, and give NEO4J_USERNAME and NEO4J_PASSWORD separately."
            ) from error

    def close(self) -> None:
        self.driver.close()

    def verify(self) -> None:
        with self._translating_errors():
            try:
                self.driver.verify_connectivity()
            except ValueError as error:  # how the driver reports an unknown host
                raise DriverError(str(error)) from error
            except DriverError:  # The connection may date from before a restart.
                self.driver.verify_connectivity()
        self.read("RETURN 1")  # A server that has halted still takes connections.

    def read(self, query: str, /, **parameters: Any) -> Rows:
        # Outside a transaction, it takes one round trip in place of three.
        return self._retrying(neo4j.READ_ACCESS, lambda s: list(s.run(query, parameters)))

    def read_latest(self, query: str, /, **parameters: Any) -> Rows:
        """Asks a cluster's leader. The reads that follow see at least as much, on any member."""
        return self._retrying(neo4j.WRITE_ACCESS, lambda s: list(s.run(query, parameters)))

    def write(self, query: str, /, **parameters: Any) -> Rows:
        return self.transact(lambda tx: list(tx.run(query, parameters)))

    def transact(self, work: Callable[[neo4j.ManagedTransaction], T]) -> T:
        return self._retrying(neo4j.WRITE_ACCESS, lambda s: s.execute_write(work))

    def _retrying(self, access: str, attempt: Callable[[neo4j.Session], T]) -> T:
        """Tries again after a passing fault, but does not wait for a server that is down."""
        for delay in _RETRY_DELAYS:
            with self.session(access) as session:
                try:
                    return attempt(session)
                except (DriverError, Neo4jError) as error:
                    if not error.is_retryable():
                        raise
                    if isinstance(error, DriverError):
                        self.driver.verify_connectivity()
            time.sleep(delay)
        with self.session(access) as session:
            return attempt(session)

    @contextmanager
    def session(self, access: str = neo4j.WRITE_ACCESS) -> Iterator[neo4j.Session]:
        # Shared bookmarks let a read on a cluster see this process's earlier writes.
        bookmarks = self.driver.execute_query_bookmark_manager
        with (
            self._translating_errors(),
            self.driver.session(
                database=self.database, bookmark_manager=bookmarks, default_access_mode=access
            ) as session,
        ):
            yield session

    @contextmanager
    def _translating_errors(self) -> Iterator[None]:
        try:
            yield
        except AuthError as error:
            raise ServerError(
                f"Neo4j at {self._host} refused the user name or password. "
                "Check NEO4J_USERNAME and NEO4J_PASSWORD."
            ) from error
        except IncompleteCommit as error:
            raise ServerError(
                f"Neo4j at {self._host} stopped answering during a write, which is either whole "
                f"or not made at all. {self._advice(_CHECK)}"
            ) from error
        except DriverError as error:
            raise ServerError(
                f"Neo4j at {self._host} does not answer. {self._advice(_CHECK)}"
            ) from error
        except Neo4jError as error:
            raise self._server_error(error) from error

    def _advice(self, otherwise: str) -> str:
        return self.remedy() if self.remedy else otherwise

    def _server_error(self, error: Neo4jError) -> ServerError:
        halted = self._why_halted() if isinstance(error, DatabaseError) else ""
        if _NO_ROOM.search(halted):
            return HaltedError(
                f"Neo4j at {self._host} has halted because its disk is full. "
                f"Free some room there. {self._advice('Then restart Neo4j.')}"
            )
        if halted or "needs to be restarted" in str(error.message):
            return HaltedError(
                f"Neo4j at {self._host} has halted, and its log says why. "
                f"{self._advice('Restart it.')}"
            )
        if _NO_ROOM.search(str(error.message)):
            return ServerError(f"Neo4j at {self._host} says its disk is full. Free some room.")
        # Other messages quote Cypher, stored values and the server's paths.
        is_setup = re.search(r"ClientError\.(Security|Database)\.", error.code or "")
        detail = error.message if is_setup else f"{error.code}."
        return ServerError(
            f"Neo4j at {self._host} could not carry out the request: {detail} Its log may say more."
        )

    def _why_halted(self) -> str:
        """Returns the database's status message, which has the cause that errors leave out."""
        query = """SHOW DATABASES YIELD name, home, statusMessage
            WHERE name = $name OR ($name IS NULL AND home) RETURN statusMessage"""
        with suppress(DriverError, Neo4jError), self.driver.session(database="system") as session:
            return "".join(session.run(query, name=self.database).value())
        return ""
