"""A real browser, that reaches nothing but this machine."""

import re
import shutil
from contextlib import contextmanager

import pytest

_FLAGS = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@contextmanager
def browser_page(width=1440, height=900):
    from playwright.sync_api import sync_playwright

    found = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not found:
        pytest.skip("Chromium is not on the PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=found, args=_FLAGS)
        page = browser.new_page(viewport={"width": width, "height": height})
        # A pattern, since a function would hold every request while a test waits outside Playwright.
        page.route(re.compile(r"^(?!http://127\.0\.0\.1|file:)"), lambda route: route.abort())
        yield page
        browser.close()
