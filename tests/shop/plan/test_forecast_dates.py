"""Moving the plan's start, with a forecast that stays on its dates."""

from datetime import date

import pytest

from tests.samples import constant_item, scenario_of
from tests.shop.plan.samples import totals
from twoitem import ScenarioError, plan
from twoitem.shop.plan.forecast_dates import starting_on

# From Wednesday 23 December.
TWO_WEEKS = (10, 12, 24.9, 30, 0, 8, 9, 11, 13, 26, 31, 0, 7, 6)


def forecast(units, unit="day", interval=1, start="2026-12-23"):
    """Holding is so dear that a delivery comes at every step, and brings just that step's demand."""
    item = constant_item(rates=[1e4]) | {"demand": {"kind": "totals", "interval": interval, "units": units}}
    return scenario_of(item, time_unit=unit, plan={"start": start, "step": 1, "horizon": len(units) * interval})


def by_date(scenario):
    table = plan(scenario).deliveries
    return dict(zip(table["date"], table["quantity"], strict=True))


def test_a_later_start_keeps_each_days_demand_and_ends_with_the_forecast():
    original = forecast(TWO_WEEKS)
    later = starting_on(original, date(2026, 12, 25))
    assert by_date(later) == {day: units for day, units in by_date(original).items() if day >= "2026-12-25"}
    assert (by_date(later)["2026-12-25"], plan(later).horizon) == (24.9, 12)
    assert "ends on Tuesday 5 January" in plan(later).notes[0]
    assert by_date(starting_on(later, date(2026, 12, 23))) == by_date(original)


def test_an_earlier_start_repeats_the_same_weekdays_and_says_so():
    earlier = starting_on(forecast(TWO_WEEKS), date(2026, 12, 20))
    assert list(by_date(earlier).items())[:3] == [("2026-12-21", 8), ("2026-12-22", 9), ("2026-12-23", 10)]
    assert "repeated for 3 days" in plan(earlier).notes[0]


@pytest.mark.parametrize("start", [date(2027, 1, 6), date(2026, 1, 1), date.min, date.max])
def test_a_start_that_the_forecast_says_nothing_of_is_refused(start):
    with pytest.raises(ScenarioError, match="runs from Wednesday 23 December 2026 to Tuesday 5 January 2027"):
        plan(starting_on(forecast(TWO_WEEKS), start))


@pytest.mark.parametrize(
    ("scenario", "start", "quantities"),
    [
        (forecast([70, 140], "week"), date(2026, 12, 25), [50 + 40, 100]),
        (forecast([70, 140], "week"), date(2026, 12, 30), [140]),
        (forecast([70, 140], "week"), date(2026, 12, 21), [70, 20 + 100]),
        (forecast([70, 140], "day", 7), date(2026, 12, 28), [10, 10, *[20] * 7]),
        (forecast([310, 560, 930], "month", start="2027-01-01"), date(2027, 2, 1), [560, 930]),
        # 21 days of January and 10 of February, and so on.
        (forecast([310, 560, 930], "month", start="2027-01-01"), date(2027, 1, 11), [210 + 200, 360 + 300, 630]),
        (forecast([5, 0, 0]), date(2026, 12, 24), []),
    ],
)
def test_weekly_and_monthly_totals_are_split_by_their_days(scenario, start, quantities):
    assert list(by_date(starting_on(scenario, start)).values()) == pytest.approx(quantities, rel=0.01)


def test_demand_without_dates_moves_with_the_start():
    season = scenario_of(constant_item(), totals(1, 2), time_unit="day", plan={"start": "2027-01-04"})
    assert starting_on(season, date(2028, 1, 3)) == season.replace({"plan.start": "2028-01-03"})
    # As in files that have no forecast_start.
    assert by_date(forecast(TWO_WEEKS).replace({"plan.start": "2026-12-25"}))["2026-12-25"] == 10
