"""Chromium on a real server that has the demo."""

import os
import shutil
import threading
from pathlib import Path

import pytest
import uvicorn
from playwright.sync_api import expect, sync_playwright

from cradlegraph.api.http.app import create_app
from cradlegraph.api.http.listening import address_of, listen
from cradlegraph.api.services.admin import accounts
from cradlegraph.api.services.core.workspace import Workspace
from cradlegraph.api.services.databases.demo import load_demo
from cradlegraph.graph_model.records.access import Visibility
from tests.access.visitors import forget_accounts

AXE = Path(__file__).parents[2] / "api" / "web" / "node_modules" / "axe-core" / "axe.min.js"
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--no-first-run",
]
expect.set_options(timeout=30_000)


@pytest.fixture(scope="session")
def chromium():
    for name in ("chromium", "chromium-browser", "google-chrome"):
        if path := shutil.which(name):
            return path
    stop = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
    return stop("the browser tests need chromium on PATH")


@pytest.fixture(scope="session")
def site(chromium, graph):
    """The server's address, with no slash at its end."""
    workspace = Workspace(graph, resident=True)
    load_demo(workspace)
    server = uvicorn.Server(uvicorn.Config(create_app(workspace), log_level="warning"))
    with listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
        address = address_of(listener).rstrip("/")
        thread.start()
        yield address
        server.should_exit = True
        thread.join()


# Not for the session: while Playwright runs, other tests cannot call asyncio.run.
@pytest.fixture(scope="module")
def browser(chromium):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        yield browser
        browser.close()


@pytest.fixture
def console_errors():
    """A test that expects an error takes it out of this list."""
    return []


@pytest.fixture
def page(site, browser, console_errors):
    """Takes paths such as "/". Fails on a console error, and on a request to another origin."""
    context = browser.new_context(base_url=site, viewport={"width": 1280, "height": 900})
    addresses = []
    context.on("request", lambda request: addresses.append(request.url))
    context.on("weberror", lambda failure: console_errors.append(str(failure.error)))
    context.on("console", lambda said: said.type == "error" and console_errors.append(said.text))
    yield context.new_page()
    context.close()
    assert console_errors == []
    assert [a for a in addresses if not a.startswith((f"{site}/", f"blob:{site}/", "data:"))] == []


@pytest.fixture(scope="session")
def assert_accessible():
    """Call it with a page. Fails on any serious or critical finding of axe."""
    axe = AXE.read_text("utf-8")

    def check(page):
        expect(page.locator('.loading, [aria-busy="true"]')).to_have_count(0)
        if not page.evaluate("'axe' in window"):
            page.evaluate(axe)
        found = page.evaluate("axe.run({ resultTypes: ['violations'] }).then(r => r.violations)")
        assert [
            (violation["id"], node["html"][:200], node["failureSummary"])
            for violation in found
            if violation["impact"] in ("serious", "critical")
            for node in violation["nodes"][:3]
        ] == []

    return check


@pytest.fixture
def alone_again(site, graph, workspace):
    """The graph serves every test of a run, and any account would lock the others out."""
    yield
    try:
        names = [account.name for account in accounts.list_accounts(workspace)]
        for database in workspace.view().databases:
            accounts.set_access(workspace, database, remove=names)
        accounts.set_access(workspace, "demo", Visibility.PRIVATE)
    finally:
        forget_accounts(graph)
