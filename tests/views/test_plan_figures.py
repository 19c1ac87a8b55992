"""The plan's chart and tables."""

import math

import numpy as np
import pytest

from tests.samples import GROCER, constant_item, scenario_of
from twoitem import plan
from twoitem.views.shop.plan_figures import delivery_rows, plan_stock_figure


def test_the_figure_plots_the_stock_and_marks_each_delivery():
    scenario = scenario_of(constant_item(deterioration=0.5, max_period=1), ordering_cost=1e4, plan={"horizon": 2})
    curve, marks = plan_stock_figure(plan(scenario), [0])["data"]
    inside = curve["x"] % 1 > 0
    assert curve["y"][inside] == pytest.approx(200 * np.expm1(0.5 * (1 - curve["x"][inside] % 1)))
    assert (marks["x"].tolist(), marks["y"]) == ([0, 1], pytest.approx([200 * math.expm1(0.5)] * 2))


def test_an_order_is_placed_the_lead_time_before_it_arrives():
    # The grocer opens on Monday 4 January, and orders two days ahead.
    header, first, *_ = delivery_rows(plan(GROCER), [0])
    assert (header[1:3], first[1:3]) == (["Order by", "Arrives"], ["Sat 2 Jan", "Mon 4 Jan"])
    undated = scenario_of(constant_item(max_period=1), plan={"horizon": 2, "step": 1, "lead_time": 0.25})
    assert [row[1:3] for row in delivery_rows(plan(undated), [0])[1:]] == [["−0.25", "0"], ["0.75", "1"]]
