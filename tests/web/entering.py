"""Filling in the editor."""

import re

from playwright.sync_api import expect

from tests.web.visiting import button, region, visit

STEPS = {
    "basics": "Basics",
    "flows": "Inputs and outputs",
    "technology": "Technology and place",
    "modelling": "Sources and modelling",
    "administration": "Administration",
}


def open_editor(page, database, kind="process", **parameters):
    visit(page, "/edit", database=database, kind=kind, **parameters)
    expect(region(page, "Checks")).to_be_visible()


def step(page, name):
    page.get_by_role("navigation", name="Steps").get_by_role("button", name=STEPS[name]).click()


def field(scope, path):
    """A field of the open step with its findings, by a path such as `description.comment`."""
    return scope.locator(f'[data-field~="{path}"]')


def fill_in(scope, values):
    """By path. A choice is given by its label."""
    for path, text in values.items():
        control = field(scope, path).locator("input, select, textarea").first
        if control.evaluate("control => control.tagName") == "SELECT":
            control.select_option(label=text)
        else:
            control.fill(text)
            control.blur()


def pick(scope, text, option=None):
    """Types into a field, and takes the first suggestion that begins with `option` or the text."""
    scope.get_by_role("combobox").first.click()
    scope.get_by_role("combobox").first.fill(text)
    begins = re.compile(f"^{re.escape(option or text)}".replace("/", r"\/"))
    scope.get_by_role("listbox").get_by_role("option", name=begins).first.click()


def make_related(page, path, name, values=None):
    """A new source, actor or technology, in the field that refers to it."""
    pick(field(page, path), name, "New ")
    fill_in(page.get_by_role("dialog"), values or {})
    button(page.get_by_role("dialog"), "Add").click()


def exchange(page, flow):
    return page.get_by_role("group", name=flow, exact=True)


def fill_row(row, **values):
    """By label: flow, compartment, amount and unit or, for a parameter, name and value."""
    for label, text in values.items():
        control = row.get_by_label(label.capitalize(), exact=True).and_(row.page.locator("input"))
        control.first.fill(text)
        control.first.blur()


def set_product(page, flow, amount, unit):
    """Fills in the reference product that a new process begins with."""
    fill_row(field(page, "exchanges[0]"), flow=flow, amount=amount, unit=unit)


def add_exchange(page, what, flow, amount, unit, *, picked=False, **more):
    """`what` is input, resource, product, waste or emission. A flow not `picked` goes by name."""
    page.get_by_role("button", name=re.compile(f"^Add an? {what}$")).click()
    row = field(page, exchange(page, "New exchange").get_attribute("data-field"))
    if picked:
        pick(row, flow)
    else:
        fill_row(row, flow=flow)
    fill_row(row, amount=amount, unit=unit, **more)
    return row


def describe_flow(row, **values):
    """The details of an exchange's new flow, such as `cas`."""
    if button(row, "Details").get_attribute("aria-expanded") == "false":
        button(row, "Details").click()
    path = row.get_attribute("data-field")
    fill_in(row, {f"{path}.flow.{name}": text for name, text in values.items()})


def add_parameter(page, name, value):
    button(page, "Add a parameter").click()
    fill_row(region(page, "Parameters").get_by_role("group").last, name=name, value=value)


def save(page, action="Save", reason=None):
    """With accounts, `action` is "Save draft" or "Submit for review", which needs a reason."""
    if reason is not None:
        page.get_by_label("Reason", exact=True).fill(reason)
    button(page, action).click()


def submit(page, reason=None):
    save(page, "Submit for review", reason)
    page.wait_for_url("**/draft?*")
