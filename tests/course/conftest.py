"""The browser that the tests of the book share. A module may have a `page` of its own."""

import pytest
from book_support import PROJECTOR, need_chromium, offline_page
from probes import browser


@pytest.fixture(scope="module")
def chromium():
    need_chromium()
    with browser.chromium() as chromium:
        yield chromium


@pytest.fixture
def page(chromium):
    with offline_page(chromium, **PROJECTOR) as page:
        yield page
