"""A chart saved as a file, and the 3-D view's camera."""

import cmath
import struct
from xml.etree import ElementTree

import pytest

from tests.browser.driver import PHONE
from tests.samples import YOGHURT
from twoitem.model.presets import EXAMPLE_1
from twoitem.views import theme

# As after a turn by touch, Plotly's layout is not told.
LOOK_FROM = "(plot, eye) => { plot._fullLayout.scene._scene.camera.eye = eye; plot.emit('plotly_relayouting') }"


def save(app, form="SVG", place=0):
    """With the keyboard. Returns the file's name and its contents."""
    app.main.get_by_role("button", name="Save this chart").nth(place).press("Enter")
    with app.page.expect_download() as started:
        for key in ["Tab"] * (1 + (form == "PNG")) + ["Enter"]:
            app.page.keyboard.press(key)
    return started.value.suggested_filename, started.value.path().read_bytes()


def texts(svg):
    """Each text, and the element that holds it."""
    found = ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")
    return {" ".join(each.itertext()): each for each in found}


def test_a_saved_chart_is_light_complete_and_named_for_its_scenario(visit, tab):
    tab.page.emulate_media(color_scheme="dark")
    tab.page.set_viewport_size(PHONE)
    app = visit("policy", EXAMPLE_1.replace({"name": "<b>Tea</b> & $5"}))
    name, svg = save(app, place=1)
    assert name == "b-tea-b-5-the-best-cost-rate-pi-in-each-cell.svg"
    found = texts(svg)
    title = found["<b>Tea</b> & $5 · The best cost rate π in each cell"]
    assert "fill: rgb({}, {}, {})".format(*bytes.fromhex(theme.INK[1:])) in title.get("style")
    assert {"Exact optimum", "H(9, 5)", "Item 1 lasting T₁ (years)"} <= found.keys()
    assert not any("Drag" in words or "Your point" in words for words in found)

    app.main.locator(".handle.point").press("ArrowUp")
    app.settle().shows("Your point")
    assert any(words.startswith("Your point, π = ") for words in texts(save(app, place=1)[1]))
    name, png = save(app, "PNG")
    assert name == "b-tea-b-5-stock-over-time.png"
    assert struct.unpack(">II", png[16:24]) == (2400, 1620)


@pytest.mark.parametrize(("route", "subject"), [("tour", "tour"), ("method", "example-1")])
def test_a_player_saves_the_step_that_it_shows(visit, route, subject):
    app = visit(route)
    app.click("Next")
    name, svg = save(app)
    heading = app.main.locator(".told h2").inner_text()
    assert name.startswith(subject) and any(words.endswith(heading) for words in texts(svg))


@pytest.mark.parametrize("route", ["policy", "surface"])
def test_a_saved_optimum_says_that_it_leaves_an_item_sold_out(visit, route):
    app = visit(route, YOGHURT)
    for place in (0, 1):
        assert "Yoghurt would be sold out 96.6% of the time" in " ".join(texts(save(app, place=place)[1]))


def test_a_turn_that_ends_outside_the_chart_is_kept_on_the_page_and_in_the_file(visit):
    app = visit("surface")
    before, area = app.camera(), app.plot().bounding_box()
    app.page.mouse.move(area["x"] + area["width"] - 45, area["y"] + 200)
    app.page.mouse.down()
    app.page.mouse.move(area["x"] + area["width"] - 5, area["y"] + 200, steps=4)
    app.settle().page.mouse.move(area["x"] + area["width"] + 15, area["y"] + 200)
    app.page.mouse.up()
    turned = app.camera()
    assert turned != pytest.approx(before, abs=0.1)
    app.type("Ordering cost", "700")
    assert app.camera() == pytest.approx(turned, abs=0.05)

    # How far a mouse turns the view depends on the machine's speed, so the file gets a half turn.
    x, y, z = before
    eye = complex(x, y) * cmath.rect(1, cmath.pi)
    app.plot().evaluate(LOOK_FROM, [eye.real, eye.imag, z])
    app.camera()
    # The labels that were placed for the first camera make way for Plotly's own, which follow the near edges.
    app.page.wait_for_function("document.querySelector('.plot').layout.scene.xaxis.title.text === 'T₁'")
    found = texts(save(app)[1])
    assert ("★" in found, "H(8, 6)" in found, "T₁ (years)" in found) == (True, False, False)
