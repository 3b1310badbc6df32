import pytest

from tests.screens import DESK
from tests.services import service


@pytest.fixture(scope="session")
def server():
    with service("--workers", 1, "--speed", 60) as client:
        yield client


@pytest.fixture
def page(browser, server):
    context, complaints, home = browser.new_context(viewport=DESK), [], str(server.base_url)
    page = context.new_page()
    page.on("pageerror", complaints.append)
    page.on("dialog", complaints.append)
    page.on("request", lambda r: r.url.startswith((home, "blob:")) or complaints.append(r.url))
    page.goto(home)
    yield page
    context.close()
    assert complaints == []
