"""From a key press on a slider to the new answer on screen, in Chromium."""

import sys
from collections.abc import Iterator
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.dashboard import launch, serve, settle
from benchmarks.measure import Row, duration

REFERENCE = (sys.executable, "-m", "streamlit", "run", "benchmarks/reference_app.py")
# Resolves with the milliseconds from the key press to the frame in which the page's text has changed.
_WATCH = """() => { window.lag = new Promise(resolve => {
    const answer = () => document.querySelector('.stMain').textContent.replace(/\\s/g, '').slice(0, 400);
    const before = answer();
    document.addEventListener('keydown', () => {
        const start = performance.now();
        const look = () => answer() !== before ? resolve(performance.now() - start) : requestAnimationFrame(look);
        look();
    }, {once: true, capture: true});
}) }"""


def _press(page: Page) -> float:
    page.bring_to_front()
    page.evaluate(_WATCH)
    page.get_by_role("slider", name="Ordering cost").press("ArrowRight")
    lag = page.evaluate("window.lag") / 1000
    settle(page)
    return lag


def latency() -> Iterator[Row]:
    with serve() as ours, serve(REFERENCE) as reference, sync_playwright() as playwright:
        browser = launch(playwright)
        pages = [browser.new_page(viewport={"width": 1366, "height": 768}) for _ in range(2)]
        for page, server in zip(pages, (ours, reference), strict=True):
            page.goto(server.url)
            settle(page)
        # Turn about, so that both meet the same noise. The first presses warm up.
        presses = [[_press(page) for page in pages] for _ in range(28)][3:]
    dashboard, plain = (median(times) for times in zip(*presses, strict=True))
    measured = f"**{dashboard / plain:.2f}×** the reference's time ({duration(dashboard)} against {duration(plain)})"
    yield Row("Slider to updated answer", measured, "within 1.5×", dashboard <= 1.5 * plain)
