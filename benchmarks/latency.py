"""In Chromium: from a key press on a slider to the server's new answer, and how closely a drag is followed."""

import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.dashboard import grab, launch, press_on, serve, settle
from benchmarks.measure import Row, duration

REFERENCE = (sys.executable, "-m", "streamlit", "run", "benchmarks/reference_app.py")
# Resolves with the milliseconds from the key press to the frame in which the server's answer has changed.
_WATCH = """() => { window.lag = new Promise((resolve, reject) => {
    const parts = () => document.querySelectorAll('.st-key-answer :is(.stMarkdown, .stHtml)');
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


# Counts the animation frames that show a new answer, and those in which a picture was painted.
_COUNT = """() => {
    const counts = window.counts = {answers: 0, grids: 0};
    let shown, painted;
    document.addEventListener('twoitem-painted', () => painted = true);
    (function look() {
        const answer = [...document.querySelectorAll('.live')].map(part => part.textContent).join('');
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


def _sweep(page: Page, start: tuple[float, float], end: tuple[float, float], moves: int) -> None:
    """Move the mouse back and forth for about three seconds, in so many moves each way."""
    until = time.perf_counter() + 3
    while time.perf_counter() < until:
        for x, y in (end, start):
            page.mouse.move(x, y, steps=moves)


def _drag_the_slider(page: Page) -> tuple[float, float]:
    left, right, y = grab(page, "Ordering cost")
    return _updates_per_second(page, lambda: _sweep(page, (left, y), (right, y), 70))


def _hold_a_key(page: Page) -> tuple[float, float]:
    _, right, y = grab(page, "Ordering cost")
    page.mouse.move(right, y, steps=2)
    page.mouse.up()
    settle(page)

    def hold() -> None:
        start = time.perf_counter()
        for press in range(90):
            time.sleep(max(start + press / 30 - time.perf_counter(), 0))
            page.keyboard.down("ArrowLeft")

    counted = _updates_per_second(page, hold)
    page.keyboard.up("ArrowLeft")
    return counted


def _drag_a_handle(name: str, across: int, up: int, moves: int, page: Page) -> tuple[float, float]:
    handle = page.locator(f".handle[data-name={name}]")
    box = handle.bounding_box()
    assert box
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    press_on(handle)
    return _updates_per_second(page, lambda: _sweep(page, (x, y), (x + across, y - up), moves))


_RUNS = 5
_WAYS: dict[str, Callable[[Page], tuple[float, float]]] = {
    "Dragging a slider": _drag_the_slider,
    "Holding a key that repeats 30 times a second": _hold_a_key,
    # From 0.4 to 0.5 the optimum stays on this break, so each of its ten positions has another answer.
    "Dragging a break": partial(_drag_a_handle, "break-1-2", 0, 50, 10),
    "Dragging the own point": partial(_drag_a_handle, "point", 180, 50, 30),
}


def drag() -> Iterator[Row]:
    counts: dict[str, list[tuple[float, float]]] = {how: [] for how in _WAYS}
    with serve() as server, sync_playwright() as playwright:
        page = launch(playwright).new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        settle(page)
        trips = 1 / median([_press(page) for _ in range(13)][3:])
        for how, way in list(_WAYS.items()) * _RUNS:
            page.goto(server.url)
            settle(page)
            counts[how].append(way(page))
            page.mouse.up()
    for how, runs in counts.items():
        # Each run counts for the lower of its answers and its pictures.
        least, most = (pick(map(min, runs)) for pick in (min, max))
        measured = (
            f"**{least:.0f} to {most:.0f}** a second, at least **{least / trips:.1f}×** the {trips:.1f} of round trips"
        )
        yield Row(how, measured, f"20, and 3×, in each of {_RUNS} runs", least >= max(20, 3 * trips))
    slider, point = (median(map(min, counts[how])) for how in ("Dragging a slider", "Dragging the own point"))
    measured = f"**{slider / point:.2f}×** as many answers a second ({slider:.0f} against {point:.0f})"
    yield Row("A slider against the own point, median runs", measured, "at least 0.85×", slider >= 0.85 * point)
