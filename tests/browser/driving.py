"""Using the pages as a person does: by labels and button names."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect


def fill(scope, values):
    for label, text in values.items():
        scope.get_by_label(label, exact=True).locator("visible=true").first.fill(text)


def press(page, name):
    page.get_by_role("button", name=name).or_(page.get_by_role("link", name=name, exact=True)).click()


def add(page, held, values, **chosen):
    """Add a contributor in the editor, and return its row."""
    rows = page.locator("#contributors > .row")
    row = rows.nth(rows.count())
    press(page, held)
    expect(row.get_by_label("Name", exact=True)).to_be_focused()
    fill(row, values)
    for key, value in chosen.items():
        row.locator(f'select[name$=".{key}"]').select_option(value)
    return row


def serious_faults(page):
    found = Axe().run(page).response["violations"]
    return [(v["id"], [n["target"] for n in v["nodes"]]) for v in found if v["impact"] in ("serious", "critical")]
