"""What a user does in the dashboard, by the names that they see."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from benchmarks.dashboard import settle
from twoitem.files import link
from twoitem.ui.navigation import PAGES

ROW = 28
PROJECTOR = {"width": 1366, "height": 768}
PHONE = {"width": 390, "height": 800}
# In pixels, of all the text that can be seen, except in formulas.
SMALLEST_TYPE = """() => {
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    let smallest = Infinity;
    while (texts.nextNode()) {
        const {data, parentElement: owner} = texts.currentNode;
        const seen = owner.checkVisibility({opacityProperty: true, visibilityProperty: true})
            && !owner.closest("#js-plotly-tester, .katex");
        if (data.trim() && seen) smallest = Math.min(smallest, parseFloat(getComputedStyle(owner).fontSize));
    }
    return smallest;
}"""


class Dashboard:
    def __init__(self, browser):
        context = browser.new_context(viewport=PROJECTOR, permissions=["clipboard-read", "clipboard-write"])
        # On loopback, compressing the scripts takes longer than sending them.
        context.set_extra_http_headers({"Accept-Encoding": "identity"})
        self.url, self.faults = "about:blank", []
        self._use(context.new_page())

    def open_new_tab(self):
        """Close this tab, and go on in a new one of the same browser."""
        old = self.page
        self._use(old.context.new_page())
        old.close()

    def _use(self, page):
        self.page = page
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))
        self.page.on("request", self._check_request)
        self.main, self.sidebar = self.page.locator(".stMain"), self.page.locator(".stSidebar")

    def _check_request(self, request):
        if not request.url.startswith((self.url, "data:", "blob:", "file:")):
            self.faults.append(request.url)

    def reset(self):
        """As a new tab, except that its scripts stay compiled."""
        self.page.evaluate("() => { if (origin.startsWith('http')) { localStorage.clear(); sessionStorage.clear() } }")
        self.page.goto("about:blank")
        self.page.unroute_all()
        self.page.context.set_offline(False)
        self.page.emulate_media(media="screen", color_scheme="light")
        self.page.set_viewport_size(PROJECTOR)
        self.faults = []

    def go(self, route="", scenario=None, view=None):
        query = {link.SCENARIO: link.encode_link(scenario)} if scenario else {}
        query |= {link.VIEW: link.encode_view(view, link.MAX_LINK_LENGTH)} if view else {}
        self.page.goto(f"{self.url}/{route}" + (f"?{urlencode(query)}" if query else ""))
        return self.settle()

    def settle(self):
        settle(self.page)
        return self

    def shows(self, *phrases):
        for phrase in phrases:
            expect(self.main).to_contain_text(phrase)

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name).last.click()
        self.settle()

    def expand(self, name):
        self.page.locator("summary", has_text=name).click()
        self.settle()

    def box(self, name):
        return self.page.get_by_role("textbox", name=name)

    def type(self, name, value):
        self.box(name).fill(value)
        self.box(name).press("Enter")
        self.settle()

    def set_date(self, name, day):
        self.page.get_by_role("spinbutton", name=f"year, {name}").click()
        self.page.keyboard.type(f"{day:%Y%m%d}")
        self.main.locator("h1").click()
        self.settle()

    def choose(self, name, option):
        box = self.page.get_by_role("combobox", name=name)
        # A list closes when the page scrolls, so the scrolling must be over before it opens.
        box.evaluate("box => box.scrollIntoView({block: 'center'})")
        self.settle()
        box.click()
        self.click(option, "option")

    def switch_to(self, title):
        group = next(page.menu for page in PAGES if page.title == title)
        navigation = self.page.get_by_role("navigation")
        navigation.get_by_role("button" if group else "link", name=group or title).click()
        self.click(title, "menuitem") if group else self.settle()

    def upload(self, name, data):
        self.page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})
        self.page.get_by_role("button", name="Use another file").wait_for()
        self.settle()

    def download(self, label, menu="Download"):
        self.page.get_by_role("button", name=menu).first.click()
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=label).click()
        self.page.keyboard.press("Escape")
        self.settle()
        return started.value.path().read_bytes()

    def click_cell(self, row, column, table=0):
        """In one of the sidebar's tables: column 0 is the tick box, and rows count from 0."""
        table = self.sidebar.locator(".stDataFrame").nth(table)
        table.scroll_into_view_if_needed()
        corner = table.bounding_box()
        point = corner["x"] + (16, 70, corner["width"] - 30)[column], corner["y"] + 35 + ROW * (row + 0.5)
        # The editor can miss a click that comes in the same instant as the pointer.
        self.page.mouse.move(*point, steps=2)
        self.settle().page.mouse.click(*point, delay=30)
        self.settle()

    def edit_cell(self, row, column, value):
        self.click_cell(row, column)
        expect(self.sidebar.locator(f"#glide-cell-{column}-{row}").first).to_have_attribute("aria-selected", "true")
        editor = self.page.locator("#portal textarea, #portal input")
        if not editor.count():
            self.page.keyboard.press("Enter")
        editor.fill(value)
        self.page.keyboard.press("Enter")
        self.settle()

    def type_in_table(self, table, row, column, *values):
        """Type values down a column of one of the page's tables, without waiting between them. All count from 0."""
        editor = self.main.locator(".stDataFrame").nth(table)
        editor.evaluate("table => table.scrollIntoView({block: 'center'})")
        corner = editor.bounding_box()
        self.page.mouse.move(corner["x"] + 30, corner["y"] + 50 + 30 * row, steps=2)
        self.settle().page.mouse.click(corner["x"] + 30, corner["y"] + 50 + 30 * row, delay=30)
        expect(editor.locator(f"#glide-cell-0-{row}")).to_have_attribute("aria-selected", "true")
        for key in ["ArrowRight"] * column:
            self.page.keyboard.press(key, delay=30)
        for place, value in enumerate(values, start=row):
            expect(editor.locator(f"#glide-cell-{column}-{place}")).to_have_attribute("aria-selected", "true")
            self.page.keyboard.press("Enter")
            self.page.locator("#portal textarea").fill(value)
            # The editor takes in the text a moment later, and would otherwise keep what it had.
            self.page.wait_for_timeout(50)
            self.page.keyboard.press("Enter")
            expect(self.page.locator("#portal textarea")).to_have_count(0)
        self.settle()

    def plot(self, place=0):
        return self.main.locator(".plot").nth(place)

    def camera(self):
        """Where the 3-D view is seen from, once it has come to rest."""
        seen = []
        while len(seen) < 3 or seen[-1] != pytest.approx(seen[-3], abs=1e-4):
            seen.append(self.settle().plot().evaluate("p => Object.values(p._fullLayout.scene._scene.getCamera().eye)"))
        return seen[-1]

    def click_plot(self, across, up, which=0):
        """At shares of a plot's axes."""
        area = self.main.locator(".plot").nth(which).locator(".nsewdrag").bounding_box()
        point = area["x"] + across * area["width"], area["y"] + (1 - up) * area["height"]
        self.page.mouse.move(*point, steps=3)
        self.settle().page.mouse.click(*point)
        self.settle()
