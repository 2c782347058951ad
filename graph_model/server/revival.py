"""Brings the managed server back for an app that outlives it."""

import logging
import threading
from collections.abc import Callable

from cradlegraph.graph_model.errors import CradlegraphError
from cradlegraph.graph_model.server.managed import Address, ManagedServer

_log = logging.getLogger("cradlegraph")


class Revival:
    """Works in the background, since a recovery can take minutes and requests must not wait."""

    def __init__(self, server: ManagedServer, found_at: Callable[[Address], None]) -> None:
        self._server, self._found_at = server, found_at
        self._running = threading.Lock()
        self._last_fault = ""

    def begin(self) -> str:
        """Returns what to tell whoever found the server gone."""
        if self._running.acquire(blocking=False):
            threading.Thread(target=self._revive, daemon=True).start()
        if self._last_fault:
            return "It could not be started again, and the app's log says why."
        return "It is being started again. Try again in a moment."

    def _revive(self) -> None:
        try:
            self._found_at(self._server.revive())
            self._last_fault = ""
        except CradlegraphError as error:
            if str(error) != self._last_fault:
                _log.error("%s", error)
            self._last_fault = str(error)
        finally:
            self._running.release()
