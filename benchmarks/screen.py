"""How long the planning screen takes from a drop until the new times show."""

import os
import shutil
import statistics
import subprocess
from typing import Any

from benchmarks.service import running_service
from benchmarks.tables import markdown
from benchmarks.town import orders_text

_DROPS = 9
# The clock starts when the pointer is let go, and stops at the first frame with the new distance.
_TIMER = """() => { window.shown = new Promise(resolve => {
    addEventListener("pointerup", ({ timeStamp }) => {
        const done = () => setTimeout(() => resolve(performance.now() - timeStamp));
        new MutationObserver(() => requestAnimationFrame(done))
            .observe(document.querySelector(".totals"), { childList: true });
    }, { once: true, capture: true });
}) }"""


def screen_table(sizes: list[int]) -> str:
    from playwright.sync_api import sync_playwright

    options = ["--disable-quic", "--disable-gpu", *["--no-sandbox"] * (os.geteuid() == 0)]
    terms = "--workers", 1, "--speed", 30, "--max-tasks", max(sizes)
    with (
        running_service(*terms, stderr=subprocess.DEVNULL) as (_, port),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=options)
        rows = []
        for size in sizes:
            page = browser.new_page(viewport={"width": 1400, "height": 1000})
            page.goto(f"http://127.0.0.1:{port}")
            rows.append([f"{size:,}", *_timed(page, size)])
            page.context.close()
    return markdown(["Stops", "Before the day", "Slowest", "During the day", "Slowest"], rows)


def _timed(page: Any, size: int) -> list[str]:
    for label, text in (("Capacity", "1000"), ("Seconds to search", "3")):
        page.get_by_label(label).fill(text)
        page.keyboard.press("Tab")
    file = {"name": "stops.csv", "mimeType": "", "buffer": orders_text(size).encode()}
    page.get_by_label("Stops file").set_input_files(file)
    page.locator("#plan").click()
    page.locator(".card").first.wait_for()
    page.locator("#stop").wait_for(state="hidden")
    found = []
    for now in ("", "09:00"):
        page.locator("#now").fill(now)
        page.keyboard.press("Tab")
        seconds = [_drop(page, turn % 2) for turn in range(_DROPS)]
        found += [f"{statistics.median(seconds):.2f} s", f"{max(seconds):.2f} s"]
    return found


def _drop(page: Any, side: int) -> float:
    page.locator("body[aria-busy=false]").wait_for()
    cards = page.locator(".card:has(li.visit .handle)")
    page.evaluate(_TIMER)
    cards.nth(side).locator(".handle").first.drag_to(cards.nth(1 - side).locator(".head"))
    return float(page.evaluate("window.shown")) / 1000
