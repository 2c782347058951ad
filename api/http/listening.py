"""Opens the port and runs the app on it."""

import ipaddress
import socket

import uvicorn

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.errors import InvalidRequestError
from ..services.core.workspace import Workspace
from .app import create_app
from .logs import start_logging


def listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family)
    except OSError as error:
        raise InvalidRequestError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. "
            "Choose another with --port, or stop the program that has it."
        ) from error
    # asyncio does not set this on a socket that it is given, and small answers would wait 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def is_loopback(listener: socket.socket) -> bool:
    return ipaddress.ip_address(listener.getsockname()[0]).is_loopback


def address_of(listener: socket.socket) -> str:
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}/" if ":" in host else f"http://{host}:{port}/"


def run(workspace: Workspace, listener: socket.socket) -> None:
    workspace = workspace.reporting_to(start_logging(workspace.progress))
    app = create_app(workspace, loopback_only=is_loopback(listener))
    # The app refuses a long message by name. This keeps a far longer one out of memory.
    max_bytes = int(max(settings.MAX_REQUEST_MB.get(), 2 * settings.MAX_MESSAGE_MB.get()) * 1e6)
    config = uvicorn.Config(app, log_config=None, access_log=False, ws_max_size=max_bytes)
    uvicorn.Server(config).run([listener])
