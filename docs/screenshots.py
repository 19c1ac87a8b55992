"""Make the manual's screenshots: ``make screenshots``."""

from pathlib import Path

from playwright.sync_api import sync_playwright

from benchmarks.dashboard import launch, serve, settle
from twoitem.files.link import encode_link
from twoitem.model.presets import PRESETS

# Each picture's page, preset, colour scheme, and the buttons or tabs to click first.
PICTURES = {
    "policy": ("", "Example 2", "light", []),
    "plan": ("plan", "Strawberries and cream", "light", []),
    "method": ("method", "Example 1", "light", ["Next"] * 7),
    "surface": ("surface", "Example 2", "dark", []),
    "map": ("sensitivity", "Example 1", "light", ["Map"]),
    "fit": ("fit", "Example 1", "light", ["Try the sample"]),
}


def main() -> None:
    with serve() as server, sync_playwright() as playwright:
        browser = launch(playwright)
        for name, (route, preset, scheme, clicks) in PICTURES.items():
            page = browser.new_page(viewport={"width": 1366, "height": 768})
            page.emulate_media(color_scheme="dark" if scheme == "dark" else "light")
            page.goto(f"{server.url}/{route}?s={encode_link(PRESETS[preset].scenario)}")
            settle(page)
            for label in clicks:
                page.get_by_text(label, exact=True).click()
                page.mouse.move(700, 5)
                settle(page)
            page.screenshot(path=Path(__file__).parent / "images" / f"{name}.png")


if __name__ == "__main__":
    main()
