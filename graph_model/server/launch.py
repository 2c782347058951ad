"""Configures the server and sets its process going."""

import os
import socket
from contextlib import suppress
from pathlib import Path

from . import java, process
from .folder import ServerFolder, read_or_empty, write_private
from .password import ensure_password
from .process import HOST, ServerProcess


def launch(folder: ServerFolder, jars: Path, tuning: tuple[str, ...]) -> ServerProcess:
    """Starts the server, and returns long before it listens. The caller holds the control lock."""
    identity = folder.ensure_identity()
    for orphan in process.servers_at(folder):
        # Its folder was deleted, and it would write into the one that has taken its place.
        if orphan.identity != identity:
            orphan.kill()
    memory = java.share_of(java.usable_bytes())
    port = _choose_port(folder)
    write_private(folder.conf, "\n".join((_configuration(port, memory), *tuning)))
    ensure_password(folder, jars)
    command = [
        *java.java_command(jars),
        # During an import, the default collector takes three times the processor time.
        "-XX:+UseParallelGC",
        f"-Xmn{min(memory.heap_mb // 4, 256)}m",
        "-Xms512m",
        f"-Xmx{memory.heap_mb}m",
        "-Djava.awt.headless=true",
        "-Djava.net.preferIPv4Stack=true",
        "--add-opens=java.base/java.io=ALL-UNNAMED",
        "--add-opens=java.base/java.nio=ALL-UNNAMED",
        "--add-opens=java.base/sun.nio.ch=ALL-UNNAMED",
        f"{process.IDENTITY_OPTION}={identity}",
        f"{process.PORT_OPTION}={port}",
        process.ENTRY_POINT,
        f"{process.HOME_OPTION}={folder.root}",
        f"--config-dir={folder.conf.parent}",
        "--console-mode",
    ]
    environment = java.java_environment(folder.root)
    started = process.spawn_detached(command, folder.log, folder.root, environment)
    return ServerProcess(started, identity, port)


def _configuration(port: int, memory: java.Memory) -> str:
    return f"""\
# Written by Cradlegraph at every start. Changes are lost.
server.bolt.listen_address={HOST}:{port}
server.bolt.advertised_address={HOST}:{port}
server.http.enabled=false
server.https.enabled=false
dbms.usage_report.enabled=false
client.allow_telemetry=false
server.memory.pagecache.size={memory.page_cache_mb}m
db.tx_log.preallocate=false
db.tx_log.rotation.retention_policy=keep_none
# The default adds ten seconds of waiting to every stop, after the stores have closed.
internal.dbms.bolt.netty_server_shutdown_quiet_period=0"""


def _choose_port(folder: ServerFolder) -> int:
    """Returns a free port: the last one if it can, so that clients find a restarted server."""
    with suppress(OSError, ValueError, OverflowError):
        return _try_port(int(read_or_empty(folder.port_file)))
    port = _try_port(0)
    write_private(folder.port_file, str(port))
    return port


def _try_port(port: int) -> int:
    with socket.socket() as probe:
        if os.name == "posix":
            # As Neo4j does; otherwise connections that closed a moment ago hold the port.
            probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        probe.bind((HOST, port))
        return int(probe.getsockname()[1])
