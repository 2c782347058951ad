"""A connection to Neo4j, whose faults reach the user as clear errors."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

import neo4j
from neo4j.exceptions import AuthError, ConfigurationError, DriverError, Neo4jError

from graph_model.errors import ServerError

T = TypeVar("T")
Rows = list[neo4j.Record]


class Graph:
    """Safe to share between threads."""

    def __init__(self, uri: str, username: str, password: str, database: str | None = None) -> None:
        self.database = database
        # A URI can carry a password, so messages show only what follows it.
        self._where = uri.rpartition("@")[2]
        try:
            self.driver = neo4j.GraphDatabase.driver(
                uri,
                auth=(username, password),
                notifications_min_severity="OFF",
                telemetry_disabled=True,
                connection_timeout=10,
                max_transaction_retry_time=10,
            )
        except (ConfigurationError, ValueError) as error:
            raise ServerError(
                f"NEO4J_URI ({self._where}) is not a Neo4j address. Write it as "
                "neo4j://host:7687, and give NEO4J_USERNAME and NEO4J_PASSWORD separately."
            ) from error

    def close(self) -> None:
        self.driver.close()

    def verify(self) -> None:
        with self.explained():
            try:
                self.driver.verify_connectivity()
            except ValueError as error:  # how the driver reports an unknown host
                raise DriverError(str(error)) from error

    def read(self, query: str, /, **parameters: Any) -> Rows:
        with self.session(neo4j.READ_ACCESS) as session:
            try:  # One round trip in place of three, but the driver does not try it again.
                return list(session.run(query, parameters))
            except (DriverError, Neo4jError) as error:
                if not error.is_retryable():
                    raise
            return session.execute_read(lambda tx: list(tx.run(query, parameters)))

    def write(self, query: str, /, **parameters: Any) -> Rows:
        return self.transact(lambda tx: list(tx.run(query, parameters)))

    def transact(self, work: Callable[[neo4j.ManagedTransaction], T]) -> T:
        with self.session() as session:
            return session.execute_write(work)

    @contextmanager
    def session(self, access: str = neo4j.WRITE_ACCESS) -> Iterator[neo4j.Session]:
        # Shared bookmarks let a read on a cluster see this process's earlier writes.
        bookmarks = self.driver.execute_query_bookmark_manager
        with (
            self.explained(),
            self.driver.session(
                database=self.database, bookmark_manager=bookmarks, default_access_mode=access
            ) as session,
        ):
            yield session

    @contextmanager
    def explained(self) -> Iterator[None]:
        try:
            yield
        except AuthError as error:
            raise ServerError(
                f"Neo4j at {self._where} refused the user name or password. "
                "Check NEO4J_USERNAME and NEO4J_PASSWORD."
            ) from error
        except DriverError as error:
            raise ServerError(
                f"Neo4j at {self._where} does not answer. Check that it is running and, if you "
                "set NEO4J_URI, that the address is right. Then try again."
            ) from error
        except Neo4jError as error:
            raise ServerError(
                f"Neo4j at {self._where} could not carry out the request: {error.message} "
                "Its log may say more."
            ) from error
