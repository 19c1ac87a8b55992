"""From a forecast to own demand and attach rates."""

import numpy as np
import pytest

from tests.shop.sales.samples import DAYS, MONTHS
from twoitem import TwoItemError
from twoitem.shop.plan.expected_demand import demand_from_forecast, time_unit_for
from twoitem.shop.sales.history import Sales


@pytest.mark.parametrize("attach_rate", [0, 0.4, 0.9, 5])
def test_own_demand_and_attached_demand_add_up_to_the_forecast(attach_rate):
    units = np.array([[10.0, 20, 30], [15, 10, 35]])
    found = demand_from_forecast(Sales(DAYS, ("A", "B"), units), {"B": attach_rate}, "day")
    assert sum(found.demands["B"]["units"]) + found.attach_rates["B"] * 60 == pytest.approx(60)
    assert (found.attach_rates["B"], bool(found.notes)) == (min(attach_rate, 1), attach_rate > 1)


def test_a_time_unit_without_a_calendar_is_refused_with_those_that_have_one():
    with pytest.raises(TwoItemError, match="Make it hour, day, week, month, quarter or year"):
        time_unit_for(DAYS, "shift")
    assert [time_unit_for(DAYS, "hour"), time_unit_for(MONTHS, "quarter")] == ["hour", "quarter"]
