"""Fetches the pinned jars into the cache."""

import hashlib
import os
import re
import shutil
import ssl
import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path

from .. import settings
from ..errors import ServerError
from ..progress import Progress
from .locks import exclusive
from .pins import NEO4J_VERSION, Pin

THREADS = 12
RETRY_DELAYS = (0.5, 2.0)
TIMEOUT_SECONDS = 30


def ensure_jars(cache: Path, pins: Sequence[Pin], progress: Progress) -> Path:
    """Fetches the jars that are missing or fail their checksum, and returns their folder."""
    digest = hashlib.sha256("".join(pin.sha256 for pin in pins).encode()).hexdigest()
    finished = cache / f"neo4j-{NEO4J_VERSION}-{digest[:8]}"
    with exclusive(cache / "download.lock", progress, "Waiting for another download of Neo4j"):
        # A damaged folder is repaired where it is, as other servers may be running from it.
        folder = finished if finished.is_dir() else cache / f"{finished.name}.partial"
        folder.mkdir(exist_ok=True)
        if missing := [pin for pin in pins if not pin.matches(folder / pin.filename)]:
            _fetch_all(missing, folder, cache / "incoming", progress)
        if folder != finished:
            folder.rename(finished)
    return finished


def _fetch_all(pins: Sequence[Pin], folder: Path, incoming: Path, progress: Progress) -> None:
    mirror = _mirror()
    _trust_the_system()
    with progress.stage(f"Downloading Neo4j {NEO4J_VERSION}", len(pins)) as advance:
        pool = ThreadPoolExecutor(THREADS)
        try:
            jobs = [pool.submit(_fetch, pin, folder, incoming, mirror) for pin in pins]
            for job in as_completed(jobs):
                job.result()
                advance(1)
        finally:
            pool.shutdown(cancel_futures=True)
            shutil.rmtree(incoming, ignore_errors=True)


def _mirror() -> str:
    mirror = settings.MAVEN_MIRROR.get().rstrip("/")
    if mirror and not mirror.lower().startswith(("http://", "https://")):
        raise ServerError(
            f"{settings.MAVEN_MIRROR.name} must be the address of a Maven repository, starting "
            "with https:// or http://. Correct or unset it."
        )
    return mirror


def _trust_the_system() -> None:
    """Makes jgo trust the system's certificates, such as a company's own, as pip does."""
    authorities = ssl.get_default_verify_paths().cafile
    if authorities and not os.environ.get("CURL_CA_BUNDLE"):
        os.environ.setdefault("REQUESTS_CA_BUNDLE", authorities)


def _fetch(pin: Pin, folder: Path, incoming: Path, mirror: str) -> None:
    from jgo.maven import MavenContext

    maven = MavenContext(
        repo_cache=incoming,
        remote_repos={"mirror": mirror} if mirror else None,
        timeout=TIMEOUT_SECONDS,
    )
    component = maven.project(pin.group, pin.artifact).at_version(pin.version)
    artifact = component.artifact(classifier=pin.classifier)
    download = artifact.cached_path
    assert download is not None
    for delay in (0, *RETRY_DELAYS):
        time.sleep(delay)
        # jgo writes in place and trusts whatever it finds there, even half a file.
        download.unlink(missing_ok=True)
        cause = "what arrived does not match its pinned SHA-256 checksum"
        try:
            artifact.resolve()
        except RuntimeError:
            cause = "the repository does not serve it"
        except (OSError, ValueError, IndexError) as error:
            cause = re.sub(r"//[^/\s]*@", "//", str(error))
        if pin.matches(download):
            download.replace(folder / pin.filename)
            return
    source = f"the mirror in {settings.MAVEN_MIRROR.name}" if mirror else "Maven Central"
    remedy = "Check the connection"
    if "CERTIFICATE_VERIFY_FAILED" in cause:
        cause = "its certificate is not trusted"
        remedy = "Behind a proxy, set REQUESTS_CA_BUNDLE to the file of the proxy's certificate,"
    raise ServerError(
        f"Cannot download {pin.filename}, a part of Neo4j, from {source}: {cause}. "
        f"{remedy} and run the command again; the jars already fetched are kept. "
        f"Or set {settings.MAVEN_MIRROR.name} to a Maven repository that you can reach, "
        f"or {settings.NEO4J_URI.name} to a Neo4j of your own."
    )
