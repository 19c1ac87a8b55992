"""Figures that are complete in themselves, and ``twoitem.figure``."""

import html

import pytest

import twoitem
from tests import oracle
from tests.samples import YOGHURT, constant_item, scenario_of
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.views import slides, theme
from twoitem.views.policy.curves import breakdown_figure

SCENARIOS = {
    **{name: preset.scenario for name, preset in PRESETS.items()},
    "one item": scenario_of(constant_item(breaks=[1], rates=[1, 2])),
    "nine items": scenario_of(*[constant_item(breaks=[1], rates=[1, 2])] * 9),
    "common period": EXAMPLE_2.replace({"common_period": True}),
}


def legend(figure):
    return {trace.name: trace for trace in figure.data if trace.showlegend}


def labels(figure):
    return [note.text for note in (*figure.layout.annotations, *figure.layout.scene.annotations)]


@pytest.mark.parametrize("kind", ["cells", "surface", "stock"])
@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
def test_a_figure_has_its_title_legend_and_units(scenario, kind):
    figure = twoitem.figure(scenario.replace({"time_unit": "week"}), kind)
    layout = figure.layout
    assert scenario.name in layout.title.text + layout.title.subtitle.text and layout.title.text != scenario.name
    assert layout.showlegend
    assert ("Holding rate h paid" if kind == "stock" else twoitem.solve(scenario).label) in " ".join(legend(figure))
    titles = [layout.xaxis.title.text or "", *labels(figure)]
    assert any(title.endswith("(weeks)") for title in titles)


def test_the_figures_show_the_optimum():
    star = legend(twoitem.figure(EXAMPLE_2, "cells"))["Exact optimum"]
    assert [*star.x, *star.y] == pytest.approx([0.4, 0.50144], abs=1e-5)
    (star,) = (note for note in twoitem.figure(EXAMPLE_1, "surface").layout.scene.annotations if note.text == "★")
    assert star.z == pytest.approx(oracle.cost_rate(EXAMPLE_1, [0.38058, 0.4]))
    assert {"Item 1: 114.33 units", "Item 2: 203.15 units"} <= set(labels(twoitem.figure(EXAMPLE_1, "stock")))


def test_a_figure_says_which_items_it_leaves_out():
    for kind, words in (("cells", "The other items keep"), ("stock", "6 of the 9 items")):
        assert words in twoitem.figure(SCENARIOS["nine items"], kind).layout.title.subtitle.text.replace("<br>", " ")


@pytest.mark.parametrize("kind", ["cells", "procedure", "surface", "stock"])
def test_a_figure_says_when_its_optimum_leaves_an_item_sold_out_for_long(kind):
    long, short = (twoitem.figure(each, kind).layout.title.subtitle.text for each in (YOGHURT, EXAMPLE_1))
    assert "Yoghurt would be sold out 96.6% of the time" in long.replace("<br>", " ") and "sold" not in short


def test_the_stock_is_the_advised_orders_and_each_title_says_which_order_it_shows():
    stock, cells = (twoitem.figure(YOGHURT, kind) for kind in ("stock", "cells"))
    common = twoitem.solve(YOGHURT.replace({"common_period": True}))
    assert f"Yoghurt: {common.quantities[0]:.2f} units" in labels(stock)
    assert stock.layout.title.text == "Breakfast · Advised: every item in stock · Stock over time"
    assert cells.layout.title.text.startswith("Breakfast · Not advised: lowest π")


def test_an_edited_preset_says_so():
    title = twoitem.figure(EXAMPLE_1.replace({"ordering_cost": 510}), "stock").layout.title.text
    assert title == "Example 1 (edited) · Stock over time"


def test_a_wrong_kind_lists_the_right_ones():
    with pytest.raises(twoitem.TwoItemError, match=r"'grid'.*cells.*surface.*stock"):
        twoitem.figure(EXAMPLE_1, "grid")


@pytest.mark.parametrize("name", ["<b>$2 & $3</b>", "<a href='x'>A name that leaves no room for the title</a> $ $"])
def test_a_users_name_stays_text_and_is_shown_whole(name):
    title = twoitem.figure(EXAMPLE_1.replace({"name": name, "items.0.name": "<i>"}), "surface").layout.title
    written = f"{title.text} {title.subtitle.text}".replace("<br>", " ")
    assert not set("<$") & set(written)
    assert name in html.unescape(written) and "The cost surface" in title.text


def test_labels_without_room_and_an_empty_legend_are_left_out():
    notes = [theme.annotation(0, 0, words) for words in ("fits", "too wide", "always")]
    figure = theme.figure([], {}, {}, annotations=notes, meta={"least_widths": [300, 2000]})
    assert [note["text"] for note in slides.as_slide(figure, "")["layout"]["annotations"]] == ["fits", "always"]
    assert not slides.as_slide(breakdown_figure(twoitem.solve(EXAMPLE_1)), "")["layout"]["showlegend"]
