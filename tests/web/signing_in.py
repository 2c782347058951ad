"""Signing in, and answering dialogs."""

from urllib.parse import urlencode

from playwright.sync_api import expect

from tests.access.visitors import PASSWORD
from tests.web.visiting import button, heading, visit


def fill(page, fields):
    for label, text in fields.items():
        page.get_by_label(label, exact=True).fill(text)


def sign_in(page, name, password=PASSWORD):
    expect(heading(page)).to_have_text("Sign in")
    fill(page, {"Name": name, "Password": password})
    button(page, "Sign in").click()


def enter(page, name, path="/", **parameters):
    visit(page, "/sign-in", next=f"{path}?{urlencode(parameters)}")
    sign_in(page, name)
    expect(button(page, "Sign out")).to_be_visible()


def confirm(page, action):
    button(page.get_by_role("dialog"), action).click()
    expect(page.get_by_role("dialog")).to_have_count(0)
