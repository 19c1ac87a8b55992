"""In Chromium: from a key press on a slider to the server's new answer, and how closely a drag is followed."""

import sys
import time
from collections.abc import Callable, Iterator
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.dashboard import grab, launch, serve, settle
from benchmarks.measure import Row, duration

REFERENCE = (sys.executable, "-m", "streamlit", "run", "benchmarks/reference_app.py")
# Resolves with the milliseconds from the key press to the frame in which the server's answer has changed.
_WATCH = """() => { window.lag = new Promise((resolve, reject) => {
    const parts = () => document.querySelectorAll('.st-key-answer .stMarkdown, .st-key-details .stHtml');
    const answer = () => [...parts()].map(part => part.textContent).join();
    setTimeout(() => reject(new Error('The answer did not change.')), 20000);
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
        # The pages take turns, so that both meet the same noise. The first presses warm up.
        presses = [[_press(page) for page in pages] for _ in range(28)][3:]
    dashboard, plain = (median(times) for times in zip(*presses, strict=True))
    measured = f"**{dashboard / plain:.2f}×** the reference's time ({duration(dashboard)} against {duration(plain)})"
    yield Row("Slider to updated answer", measured, "within 1.5×", dashboard <= 1.5 * plain)


# Counts the animation frames that show a new answer, and those in which the grid was painted.
_COUNT = """() => {
    const counts = window.counts = {answers: 0, grids: 0};
    let shown, painted;
    document.addEventListener('twoitem-painted', () => painted = true);
    (function look() {
        const answer = document.querySelector('.st-key-details .live')?.textContent;
        counts.answers += !!answer && answer !== shown;
        counts.grids += !!painted;
        [shown, painted] = [answer, false];
        if (window.counts === counts) requestAnimationFrame(look);
    })();
}"""


def _updates_per_second(page: Page, move: Callable[[], None]) -> tuple[float, float]:
    page.evaluate(_COUNT)
    start = time.perf_counter()
    move()
    counts, seconds = page.evaluate("window.counts"), time.perf_counter() - start
    return counts["answers"] / seconds, counts["grids"] / seconds


def drag() -> Iterator[Row]:
    with serve() as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        settle(page)
        trips = 1 / median([_press(page) for _ in range(13)][3:])
        left, right, y = grab(page, "Ordering cost")

        def sweep() -> None:
            for end in (left, right) * 2:
                page.mouse.move(end, y, steps=70)

        def hold_a_key() -> None:
            start = time.perf_counter()
            for press in range(90):
                time.sleep(max(start + press / 30 - time.perf_counter(), 0))
                page.keyboard.down("ArrowLeft")

        by_mouse = _updates_per_second(page, sweep)
        page.mouse.up()
        settle(page)
        by_key = _updates_per_second(page, hold_a_key)
    for how, (answers, grids) in (("Dragging", by_mouse), ("Holding a key that repeats 30 times a second", by_key)):
        measured = (
            f"**{answers:.0f}** answers and **{grids:.0f}** grids a second, "
            f"**{min(answers, grids) / trips:.1f}×** the {trips:.1f} of round trips"
        )
        yield Row(
            how, measured, "20 and 10, and 3×", answers >= 20 and grids >= 10 and min(answers, grids) >= 3 * trips
        )
