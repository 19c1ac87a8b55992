"""Make the manual's screenshots: ``make screenshots``."""

from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import Page, sync_playwright

from benchmarks.dashboard import grab, launch, serve, settle
from twoitem.files.link import encode_link
from twoitem.model.presets import PRESETS

IMAGES = Path(__file__).parent / "images"
# Each picture's page, preset, colour scheme, and the buttons or tabs to click first.
PICTURES = {
    "policy": ("", "Example 1", "light", []),
    "plan": ("plan", "Strawberries and cream", "light", []),
    "method": ("method", "Example 1", "light", ["Next"] * 7),
    "surface": ("surface", "Example 2", "dark", []),
    "map": ("sensitivity", "Example 1", "light", ["Map"]),
    "prices": ("prices", "Loss leader", "light", []),
    "fit": ("fit", "Example 1", "light", ["Try the sample"]),
    "order": ("order", "Example 1", "light", ["Try the sample", "Strawberries"]),
}


def _record_a_drag(page: Page) -> None:
    left, right, y = grab(page, "Ordering cost")
    frames = []
    page.mouse.move(left + 0.1 * (right - left), y)
    for share in np.linspace(0.1, 0.95, 44):
        page.mouse.move(left + share * (right - left), y)
        page.wait_for_timeout(60)
        frames.append(Image.open(BytesIO(page.screenshot())).convert("RGB").resize((1024, 576)))
    # One palette for all, so that only what moves is stored.
    palette = frames[-1].quantize(128, Image.Quantize.FASTOCTREE)
    first, *others = (frame.quantize(palette=palette, dither=Image.Dither.NONE) for frame in frames)
    first.save(IMAGES / "drag.gif", save_all=True, append_images=others, duration=[110] * len(others) + [1500], loop=0)


def main() -> None:
    with serve() as server, sync_playwright() as playwright:
        browser = launch(playwright)
        for name, (route, preset, scheme, clicks) in PICTURES.items():
            # The chart of Plan's first step ends below a laptop's first screen.
            page = browser.new_page(viewport={"width": 1366, "height": 900 if name == "fit" else 768})
            page.emulate_media(color_scheme="dark" if scheme == "dark" else "light")
            page.goto(f"{server.url}/{route}?s={encode_link(PRESETS[preset].scenario)}")
            settle(page)
            for label in clicks:
                page.get_by_text(label, exact=True).first.click()
                page.mouse.move(700, 5)
                settle(page)
            page.screenshot(path=IMAGES / f"{name}.png")
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        page.goto(server.url)
        settle(page)
        _record_a_drag(page)


if __name__ == "__main__":
    main()
