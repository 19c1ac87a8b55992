"""``twoitem.forecast`` on sales files, and what it says that it left out."""

import numpy as np
import pandas as pd
import pytest

from tests.samples import DATA
from tests.shop.forecast.samples import poisson, sales_of
from twoitem import TwoItemError, forecast, read_sales
from twoitem.files.export import csv_bytes
from twoitem.shop.sales import sample_sales


def ahead(name, periods, item, **more):
    return forecast(read_sales(DATA / "sales" / f"{name}.csv"), periods, items=[item], **more)


def test_the_weekly_pattern_and_the_closed_day_carry_on(tmp_path):
    (tmp_path / "till.csv").write_bytes(csv_bytes(sample_sales.till_log()))
    coming = forecast(read_sales(tmp_path / "till.csv"), 14)
    berries = coming[coming["item"] == "Strawberries"]
    truth = [sample_sales.CUSTOMERS[day.weekday()] * sample_sales.STRAWBERRIES * 1.5 for day in berries["start"]]
    assert str(berries["start"].iloc[0].date()) == "2027-01-03"
    assert berries["units"].tolist() == pytest.approx(truth, rel=0.2)
    assert not coming[coming["start"].dt.day_of_week == 6]["units"].any()


def test_forecasts_of_awkward_histories():
    assert ahead("closed_weekends", 7, "Sandwich")["units"].tolist() == [0, 0, 100, 100, 100, 100, 100]
    assert ahead("sold_days_only", 7, "Truffle oil")["units"].mean() == pytest.approx(26 / 42, rel=0.05)
    assert ahead("long_history", 1, "Oat milk")["units"][0] == pytest.approx(460, abs=5)
    launches = [ahead(f"late_launch_{how}", 4, "Kettle")["units"].tolist() for how in ("blank", "zero", "reference")]
    assert launches[0] == launches[1] == launches[2]


@pytest.mark.parametrize(
    ("name", "expected", "note"),
    [
        ("one_huge_sale", [20] * 7, "Fern: 500 sold on 29 November 2026"),
        ("barcode_as_quantity", [20] * 7, "Fern: 4,006,381,333,931 sold on 25 November 2026"),
        ("sold_out_lately", [20] * 7, "Fern: 0 sold in the 5 days from 25 November 2026 to 29 November 2026"),
        ("one_open_sunday", [20] * 6 + [0], "Fern: 21 sold on 22 November 2026"),
        ("quiet_fridays", [1] * 7, "The forecast is"),
        ("two_weeks", [20, 20, 20, 20, 40, 80, 60], "The forecast is"),
    ],
)
def test_files_with_odd_rows(name, expected, note):
    coming = ahead(name, 7, "Fern")
    assert coming["units"].tolist() == pytest.approx(expected, rel=0.07)
    assert coming.attrs["notes"][-1].startswith(note)


def test_a_line_in_the_wrong_year_barely_moves_the_forecast():
    assert ahead("wrong_year_line", 7, "Fern")["units"].tolist() == pytest.approx([20] * 7, rel=0.05)


@pytest.mark.parametrize("keep", [True, ["Fern"], "Fern", [("Fern", "2026-11-29")]])
def test_what_was_left_out_can_be_kept(keep):
    for name, moved in (("one_huge_sale", lambda mean: mean > 30), ("sold_out_lately", lambda mean: mean < 15)):
        coming = ahead(name, 7, "Fern", keep=keep)
        assert moved(coming["units"].mean())
        assert len(coming.attrs["notes"]) == 1


def test_keeping_one_day_keeps_no_other():
    assert ahead("one_huge_sale", 1, "Fern", keep=[("Fern", "2026-11-28")])["units"][0] < 21
    assert ahead("one_open_sunday", 7, "Fern", keep=True)["units"].iloc[-1] > 1


@pytest.mark.parametrize(
    ("periods", "more", "words"),
    [
        (0, {}, "whole number"),
        (2, {"items": ["Ry loaf"]}, "Did you mean 'Rye loaf'"),
        (2, {"keep": ["Ry loaf"]}, "Did you mean 'Rye loaf'"),
        (2, {"keep": [("Rye loaf", "soon")]}, "within the sales"),
        (2, {"keep": 3}, "Give True"),
    ],
)
def test_a_forecast_refuses_bad_arguments(periods, more, words):
    with pytest.raises(TwoItemError, match=words):
        forecast(read_sales(DATA / "sales" / "one_item.csv"), periods, **more)


@pytest.mark.parametrize(("first", "days"), [("2026-03-23", 7), ("2026-10-19", 7), ("2026-03-29", 1)])
@pytest.mark.parametrize("zone", ["Europe/London", "UTC"])
def test_rows_with_a_time_zone_may_span_a_change_of_the_clocks(first, days, zone):
    edges = pd.date_range(first, periods=11, freq=f"{days}D").tz_localize("Europe/London").tz_convert(zone)
    coming = forecast(pd.DataFrame({"start": edges[:8], "end": edges[1:9], "item": "A", "units": 5.0}), 2)
    assert coming["units"].tolist() == [5, 5]
    assert (coming["start"].tolist(), coming["end"].iloc[-1]) == (edges[8:10].tolist(), edges[10])


def test_an_items_forecast_does_not_depend_on_which_are_asked_for():
    units = poisson(np.array([[30], [0.8], [4]]), 3, 60)
    units[:, 40:47] = 0
    frame = sales_of(units).frame()
    everything, one = forecast(frame, 7), forecast(frame, 7, items=["Item 1"])
    assert one["units"].tolist() == everything["units"][1::3].tolist()
    assert "Nothing at all was sold in the 7 days from 14 February 2026" in one.attrs["notes"][-1]
