"""The server's random password."""

import secrets
import subprocess
from pathlib import Path

from ..errors import ServerError
from .folder import ServerFolder, read_or_empty, write_private
from .java import java_command, java_environment

USERNAME = "neo4j"


def read_password(folder: ServerFolder) -> str:
    if password := read_or_empty(folder.password_file):
        return password
    raise password_error(folder, "is missing or empty")


def password_error(folder: ServerFolder, problem: str) -> ServerError:
    accounts = " and ".join(str(path) for path in _account_folders(folder))
    return ServerError(
        f"The managed Neo4j's password file, {folder.password_file}, {problem}. Restore it. "
        f"Or, for a new password, run `cradlegraph server stop` and delete {accounts}, "
        "which hold the accounts and none of your data."
    )


def ensure_password(folder: ServerFolder, jars: Path) -> None:
    """Gives a server that has no accounts yet its password, before it first listens."""
    if _account_folders(folder)[0].exists():
        read_password(folder)
        return
    password = read_or_empty(folder.password_file) or secrets.token_hex(24)
    write_private(folder.password_file, password, durable=True)
    # Java reads these arguments from the file, which keeps them out of the process list.
    arguments = folder.run / "arguments"
    write_private(arguments, f"org.neo4j.cli.AdminTool dbms set-initial-password {password}")
    try:
        tool = subprocess.run(
            [*java_command(jars), "-XX:TieredStopAtLevel=1", f"@{arguments.name}"],
            cwd=arguments.parent,
            env=java_environment(folder.root),
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            check=False,
        )
    finally:
        arguments.unlink(missing_ok=True)
    if tool.returncode:
        output = tool.stdout.decode(errors="replace").replace(password, "...").strip()
        raise ServerError(
            f"Cannot set the password of the Neo4j in {folder.root}. Correct what Java reports, "
            f"and run the command again:\n{output[:1000]}"
        )


def _account_folders(folder: ServerFolder) -> list[Path]:
    return [folder.data / "databases" / "system", folder.data / "transactions" / "system"]
