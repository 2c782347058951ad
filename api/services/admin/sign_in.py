"""Passwords, sessions, and telling whom a request is from."""

import hashlib
import hmac
import ipaddress
import secrets
import threading
import unicodedata
from contextlib import suppress
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from cradlegraph.graph_model import settings
from cradlegraph.graph_model.clock import now
from cradlegraph.graph_model.errors import InvalidRequestError, ThrottledError, UnauthenticatedError
from cradlegraph.graph_model.records.access import ANONYMOUS, OWNER, Viewer
from cradlegraph.graph_model.store.unversioned import accounts
from ..core.workspace import Workspace

TOKEN_PREFIX = "cg_"
_SHORTEST, _LONGEST = 12, 1024
_MINUTES = 15
# One name from one address, any name from one address, and one name from anywhere.
_ATTEMPTS = (5, 30, 100)
_hasher = PasswordHasher()
_hashing = threading.Semaphore(2)  # Each hash takes 64 MB.


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()


def session_uid(cookie: str) -> str:
    return f"session/{_digest(cookie)}"


def token_uid(secret: str) -> str:
    return f"token/{_digest(secret)}"


def csrf_token(cookie: str) -> str:
    return hmac.new(cookie.encode(errors="replace"), b"csrf", "sha256").hexdigest()


def _encode(password: str) -> bytes:
    # Keyboards differ in how they write an accent.
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


def hash_password(password: str) -> str:
    if not _SHORTEST <= len(password) <= _LONGEST:
        raise InvalidRequestError(
            f"A password has {_SHORTEST} to {_LONGEST:,} characters. Give one."
        )
    with _hashing:
        return _hasher.hash(_encode(password))


@cache
def _decoy_hash() -> str:
    return hash_password(secrets.token_urlsafe())


def _network(address: str) -> str:
    """Returns the address or, for IPv6, its /64, since one subscriber has all of that."""
    with suppress(ValueError):
        if not (parsed := ipaddress.IPv6Address(address)).ipv4_mapped:
            return str(ipaddress.IPv6Network((parsed, 64), strict=False))
    return address


def check_password(workspace: Workspace, name: str, password: str, address: str) -> str:
    """Returns the stored hash if it fits. The attempt counts first, so parallel ones gain
    nothing.
    """
    graph, folded, source = workspace.graph, name.strip().casefold(), _network(address)
    keys = [_digest(f"{folded}\n{source}"), _digest(f"\n{source}"), _digest(f"{folded}\n")]
    for step, (key, limit) in enumerate(zip(keys, _ATTEMPTS, strict=True)):
        # A refused attempt does not count further, or one address could lock a name for all.
        if accounts.count_attempt(graph, [key], _MINUTES)[0] > limit:
            accounts.forgive_attempts(graph, keys[:step])
            raise ThrottledError(f"There were too many attempts. Wait {_MINUTES} minutes.")
    could_exist = folded.isascii() and len(folded) <= _LONGEST
    account = accounts.account(graph, folded) if could_exist else None
    stored = account[1] if account else _decoy_hash()  # An unknown name takes just as long.
    try:
        with _hashing:
            _hasher.verify(stored, _encode(password[: _LONGEST + 1]))
    except (VerificationError, InvalidHashError):
        raise _wrong_password_error() from None
    accounts.forgive_attempts(graph, keys[:1], every=True)
    accounts.forgive_attempts(graph, keys[1:])
    return stored


def _wrong_password_error() -> UnauthenticatedError:
    return UnauthenticatedError("The name or the password is wrong. Try again.")


def sign_in(workspace: Workspace, name: str, password: str, address: str) -> str:
    """Returns the new session's cookie."""
    stored = check_password(workspace, name, password, address)
    cookie, until = secrets.token_urlsafe(32), now(settings.SESSION_DAYS.get())
    if not accounts.add_session(workspace.graph, name.strip(), stored, session_uid(cookie), until):
        raise _wrong_password_error()
    return cookie


def sign_out(workspace: Workspace, cookie: str) -> None:
    accounts.delete_session(workspace.graph, session_uid(cookie))


def identify(
    workspace: Workspace, token: str | None, cookie: str | None, *, is_local: bool
) -> Viewer:
    """Returns whom a request is from. A wrong token is refused, and an ended session is no one."""
    uid = token_uid(token) if token is not None else session_uid(cookie) if cookie else ""
    viewer, is_guarded = accounts.viewer(workspace.graph, uid, now())
    if token is not None and not viewer:
        raise UnauthenticatedError("The token is wrong, revoked or expired. Make a new one.")
    return viewer or (OWNER if is_local and not is_guarded else ANONYMOUS)


def identify_again(workspace: Workspace) -> Workspace:
    """Identifies the viewer again, for a connection that outlasts the request that opened it."""
    viewer = workspace.viewer
    latest, is_guarded = accounts.viewer(workspace.graph, viewer.credential, now())
    is_alone = viewer == OWNER and not is_guarded
    return workspace.seen_by(latest or (OWNER if is_alone else ANONYMOUS))


def has_accounts(workspace: Workspace) -> bool:
    return accounts.any_account(workspace.graph)
