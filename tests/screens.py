"""Using the planning screen."""

from playwright.sync_api import expect

from tests.processes import PATIENCE

DESK, TABLET = {"width": 1400, "height": 1000}, {"width": 768, "height": 1024}
expect.set_options(timeout=1000 * PATIENCE / 3)


def give(page, name, content, file="list.csv"):
    content = content.encode() if isinstance(content, str) else content
    page.get_by_label(f"{name} file").set_input_files(
        {"name": file, "mimeType": "", "buffer": content}
    )
    expect(page.locator(f"[data-list={name.lower()}]")).to_contain_text(file)
    settle(page)


def settle(page):
    expect(page.locator("body")).to_have_attribute("aria-busy", "false")


def enter(page, label, text):
    page.get_by_label(label).fill(text)
    page.keyboard.press("Tab")
    settle(page)


def plan(page):
    with page.expect_response("**/result"):
        page.locator("#plan").click()
    expect(page.locator("#plan")).to_be_visible()


def card_of(page, stop):
    return page.locator(".card", has=page.locator("li", has_text=stop))


def stops_on(card):
    return card.locator("li.visit bdi").all_inner_texts()


def open_lists(page):
    if page.locator("#lists").get_attribute("open") is None:
        page.locator("summary").click()


def type_in(page, grid, heading, row, text):
    open_lists(page)
    page.locator(f"[data-grid={grid}]").get_by_label(f"{heading}, row {row}", exact=True).fill(text)
    page.keyboard.press("Tab")
    settle(page)


def add_order(page, **cells):
    page.get_by_role("button", name="Add an order").click()
    for label, text in cells.items():
        page.locator("#order").get_by_label(label, exact=True).fill(str(text))
    page.locator("#order").get_by_role("button", name="Add").click()
    expect(page.locator("#board")).to_contain_text(cells["Name"])
    settle(page)


def download(page, name):
    with page.expect_download() as started:
        page.get_by_role("button", name=name).click()
    settle(page)
    return started.value.path()


def region(page, name):
    return page.get_by_role("region", name=name)


def board(page):
    settle(page)
    return page.locator("#board").inner_text()
