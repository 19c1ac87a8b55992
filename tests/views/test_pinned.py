"""A pinned policy beside the current one: in both pictures, in one line and in a table."""

import pytest

from benchmarks.generated import random_scenario
from tests import oracle
from tests.samples import YOGHURT, constant_item, scenario_of
from tests.views.test_slider_frames import unpacked
from tests.views.traces import traces
from twoitem import solve, text
from twoitem.analysis.stockouts import check
from twoitem.model.presets import EXAMPLE_1, EXAMPLE_2, PRESETS
from twoitem.views.policy.pictures import Pin, new_axes, pictures_of
from twoitem.views.policy.pinned import change_file_rows, change_html, change_rows, pinned_optimum
from twoitem.views.policy.slider_frame import frames_of
from twoitem.views.policy.slider_frames import input_frames

ONE_ITEM = scenario_of(constant_item(breaks=[0.8], rates=[2, 3])).replace({"time_unit": "year"})
DEARER = EXAMPLE_1.replace({"ordering_cost": 900})


def drawn(pinned, current):
    """The pin, the axes, and the pinned trace of each picture that has one."""
    (frame,) = frames_of([solve(current)], 1, False)
    pin = Pin.beside(frame, pinned_optimum(pinned, current.time_unit))
    axes = new_axes([frame], pin=pin)
    (pictures,) = pictures_of([frame], axes, pin)
    return pin, axes, {key: traces(figure)["Pinned"] for key, figure in pictures.items() if "Pinned" in traces(figure)}


@pytest.mark.parametrize(
    ("current", "per_year"),
    [
        (DEARER, 1),
        (EXAMPLE_1.replace({"ordering_cost": 2}), 1),
        (EXAMPLE_1.replace({"items.0.max_period": 0.1, "items.1.max_period": 0.15}), 1),
        (DEARER.in_time_unit("month"), 12),
        (random_scenario(3, items=3, steps=60, kinds=["exponential"]).replace({"time_unit": "year"}), 1),
    ],
)
def test_both_pictures_show_the_pinned_optimum_inside_their_axes(current, per_year):
    _, axes, pinned = drawn(EXAMPLE_1, current)
    (x,), (y,) = pinned["picture"]["x"], pinned["picture"]["y"]
    times = axes.across.time_at_share(x), axes.up.time_at_share(y)
    assert times == pytest.approx((0.38058 * per_year, 0.4 * per_year), rel=1e-4)
    assert max(x, y) < 1 and axes.stock.end > 0.4 * per_year and axes.stock.most_stock[1] > 203.15
    assert pinned["stock"]["y"][0] == pytest.approx(axes.stock.stock_height(0, 114.33), abs=1e-3)


@pytest.mark.parametrize(
    ("pinned", "current", "pictures", "reason"),
    [
        (ONE_ITEM, EXAMPLE_1, {"stock"}, "number of items"),
        (EXAMPLE_1, ONE_ITEM, {"stock"}, "number of items"),
        (EXAMPLE_1, DEARER.replace({"time_unit": "shift"}), set(), "time units"),
        (EXAMPLE_1.replace({"currency": "$"}), DEARER.replace({"currency": "€"}), {"stock", "picture"}, "currencies"),
        (ONE_ITEM.replace({"currency": "$"}), ONE_ITEM.replace({"currency": "€"}), {"stock"}, "currencies"),
    ],
)
def test_what_cannot_be_compared_gets_no_change_and_no_mark(pinned, current, pictures, reason):
    pin, _, marks = drawn(pinned, current)
    line = change_html(pin.policy, solve(current))
    assert (set(marks), reason in line, "%" in line) == (pictures, True, False)
    assert [row[-1] for row in change_rows(pin.policy, solve(current))[-2:]] == ["–", "–"]


def test_a_pin_with_a_long_empty_shelf_keeps_its_advised_stock_and_its_lowest_cost_rate():
    pin, axes, pinned = drawn(YOGHURT, dearer := YOGHURT.replace({"ordering_cost": 60}))
    profit = solve(dearer.replace({"common_period": True})).profit_rate
    assert f"advised order&#x27;s profit 45.86 → {profit:.2f}" in pin.line(*frames_of([solve(dearer)], 1, False))
    assert pinned["stock"]["y"][0] == pytest.approx(axes.stock.stock_height(0, 450.53), abs=1e-3)
    assert axes.up.time_at_share(pinned["picture"]["y"][0]) == pytest.approx(30)


def test_one_item_has_the_pinned_star_at_its_cost_rate():
    _, axes, pinned = drawn(ONE_ITEM, ONE_ITEM.replace({"ordering_cost": 5}))
    best = solve(ONE_ITEM)
    assert [*pinned["picture"]["x"], *pinned["picture"]["y"]] == pytest.approx([best.periods[0], best.cost_rate])
    assert axes.up.covers(best.cost_rate)


def test_the_line_gives_the_change_in_cost_with_that_in_the_empty_shelf_and_the_profit():
    before, after = solve(EXAMPLE_1), solve(DEARER)
    cost, share = oracle.cost_rate(DEARER, after.periods), 1 - after.periods[0] / after.periods[1]
    line = change_html(before, after)
    assert f"π 1155.18 → {cost:.2f} (+{100 * (cost / 1155.178 - 1):.1f}%)" in line
    assert f"Item 1 sold out 4.9% → {100 * share:.1f}% of the time" in line
    assert "sold out" not in change_html(before, before)
    # A loss that shrinks is a gain.
    priced = [solve(each.replace({"items.0.price": 1, "items.1.price": 1})) for each in (EXAMPLE_1, DEARER)]
    assert priced[0].profit_rate < priced[1].profit_rate < 0
    assert f"→ {text.cost(priced[1].profit_rate)} (+" in change_html(*priced)


def test_a_name_stays_text():
    assert "<b>" not in change_html(solve(EXAMPLE_1), solve(DEARER.replace({"items.0.name": "<b>"})))


def test_the_file_keeps_every_digit_and_just_over():
    before, after = solve(EXAMPLE_1), solve(EXAMPLE_2)
    rows = {row[0]: row[1:] for row in change_file_rows((before, after))}
    change = pytest.approx(0.4 / 0.38058 - 1, rel=1e-3)
    assert rows["Item 1: period T₁ (years)"] == [before.periods[0], 0.4, change, "current: just over 0.4"]
    assert rows["Item 1: 1st holding rate h₁"] == ["8", "11", None, "input"]


@pytest.mark.parametrize("preset", PRESETS)
def test_each_frame_of_a_drag_has_the_pin_its_line_and_the_name_of_the_optimums_cell(preset):
    scenario = PRESETS[preset].scenario
    pin, axes, _ = drawn(scenario, scenario)
    values = tuple(scenario.ordering_cost * share for share in (0.02, 0.3, 2, 30))
    made = input_frames(scenario, "ordering_cost", values, axes, True, False, pin)
    assert made.axes.show_pin(pin)
    for value, frame in zip(values, unpacked(made).values(), strict=True):
        best, picture = solve(scenario.replace({"ordering_cost": value})), frame["pictures"]["picture"]
        assert frame["html"]["pinned"] == change_html(pin.policy, best, pin.advised, check(best).advised)
        (faint,) = (each for each in picture["data"] if "opacity" in each.get("marker", {}))
        assert made.axes.across.time_at_share(faint["x"][0]) == pytest.approx(pin.policy.periods[0])
        always_shown = picture["layout"]["annotations"][len(picture["layout"]["meta"]["least_widths"]) :]
        assert always_shown[-1]["text"] == f"★ in H({', '.join(text.short_rates(best.holding_rates[:2]))})"
