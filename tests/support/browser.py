"""A real Chromium against a live server."""

import os
import shutil
from pathlib import Path

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

from tests.support.people import PASSWORD

BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome")
QUIET_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
WIDE, PHONE = {"width": 1280, "height": 900}, {"width": 375, "height": 740}
PATIENCE_MS = 30_000


@pytest.fixture(scope="session")
def browser():
    executable = os.environ.get("AER_CHROMIUM") or next(
        filter(None, map(shutil.which, BROWSER_NAMES)), None
    )
    if not executable:
        missing = pytest.fail if os.environ.get("CI") else pytest.skip
        missing("Chromium is not on PATH, and AER_CHROMIUM does not name it")
    # Playwright keeps an event loop on this thread, which Django mistakes for async code.
    os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=executable, args=QUIET_FLAGS)


@pytest.fixture
def new_page(browser, live_server, transactional_db):
    """Opens a page with its own cookies. A script error or a blocked resource fails the test."""
    contexts, faults = [], []

    def open_page(**options):
        options = {"viewport": WIDE} | options
        contexts.append(browser.new_context(base_url=live_server.url, **options))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", lambda line: "Security Policy" in line.text and faults.append(line.text))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(new_page):
    return new_page()


def sign_in(page, user):
    page.goto("/accounts/login/")
    page.locator("[name=login]").fill(user.email)
    page.locator("[name=password]").fill(PASSWORD)
    page.locator("[name=password]").press("Enter")
    page.wait_for_url(lambda url: "/accounts/login/" not in url)


def audit(page, name):
    """Axe finds nothing, and nothing spills sideways on a phone.

    Where AER_SCREENSHOTS names a folder, both widths are saved there as pictures.
    """
    page.wait_for_load_state()
    own_size = page.viewport_size
    results = Axe().run(page, options={"resultTypes": ["violations"], "preload": False})
    assert results.violations_count == 0, f"{name}: {results.generate_report()}"
    for label, size in (("phone", PHONE), ("wide", WIDE)):
        page.set_viewport_size(size)
        if folder := os.environ.get("AER_SCREENSHOTS"):
            picture = Path(folder) / f"{name}-{label}.png"
            page.screenshot(path=picture, full_page=True, caret="initial")
        width = page.evaluate("document.documentElement.scrollWidth")
        assert width <= size["width"], f"{name} is {width} px wide on a {label} screen"
    page.set_viewport_size(own_size)


class Person:
    """Someone signed in on their own page. `steps` counts their clicks and entries."""

    def __init__(self, page, user):
        self.page, self.user, self.steps = page, user, 0
        self.main = page.get_by_role("main")
        sign_in(page, user)

    def follow(self, name):
        self._go(self.page.get_by_role("link", name=name).first)

    def press(self, name):
        self._go(self.main.get_by_role("button", name=name))

    def enter(self, label, text):
        self.steps += 1
        self.main.get_by_label(label).and_(self.page.locator("input, textarea")).fill(text)

    def tick(self, label):
        self.steps += 1
        self.main.get_by_label(label).first.check()

    def choose_file(self, label, name, content):
        self.steps += 1
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.main.get_by_label(label).set_input_files(file)

    def download(self, name):
        self.steps += 1
        with self.page.expect_download() as started:
            self.main.get_by_role("link", name=name).click()
        return started.value.path().read_bytes()

    def sees(self, *texts):
        for text in texts:
            expect(self.main).to_contain_text(text)

    def sign(self):
        self.tick("I accept this declaration")
        self.enter("Your full name", self.user.name)
        self.enter("Your password", PASSWORD)
        self.press("Sign and submit")
        self.sees("Keep this receipt")

    def save_herd(self, milking_cows):
        self.enter("Milking cows", milking_cows)
        self.press("Save and continue")

    def _go(self, control):
        self.steps += 1
        with self.page.expect_navigation():
            control.click()
