"""Plan names odd sales, and a switch keeps each, for Order too."""

import re
from datetime import date, timedelta

import pytest

from tests.samples import DATA
from tests.ui.driver import Session
from twoitem.files.export import csv_bytes


def opens(name, **more):
    user = Session("fit", **more)
    user.upload("sales.csv", (DATA / "sales" / f"{name}.csv").read_bytes())
    return user


def a_day(user):
    return float(re.search(r"expect to sell ([\d,.]+) units", user.words)[1].replace(",", "")) / 14


def test_a_huge_sale_is_named_and_can_be_kept_without_entering_the_link():
    user = opens("one_huge_sale")
    user.shows("Fern: 500 sold on 29 November 2026, far more than usual.")
    assert a_day(user) == pytest.approx(20, rel=0.05)
    link = dict(user.link)
    user.toggle("Keep")
    assert (a_day(user) > 30, dict(user.link)) == (True, link)


def test_a_sale_that_is_kept_on_either_page_is_kept_on_both():
    user = opens("one_huge_sale")
    user.type("More columns", ["price"], "multiselect")
    user.edit("items", {"Fern": {"unit_cost": "1", "price": "3"}})
    user.toggle("Keep")
    user.switch_to("order")
    user.expand("Odd sales")
    assert user.find("toggle", "Keep").value
    user.toggle("Keep")
    user.switch_to("fit")
    assert a_day(user) == pytest.approx(20, rel=0.05)


def test_a_past_season_offers_the_switch_too():
    user = opens("one_huge_sale", view={"fit-question": "Repeat a past season"})
    user.shows("Fern: 500 sold on 29 November 2026", "Fern has constant demand")
    before = user.sent_to("chart")
    user.toggle("Keep")
    assert user.sent_to("chart") != before


def test_a_sold_out_run_is_named_and_can_be_kept():
    user = opens("sold_out_lately")
    user.choose("Main item", "Fern")
    user.shows("Fern: 0 sold in the 5 days from 25 November 2026 to 29 November 2026", "It looks sold out.")
    assert a_day(user) == pytest.approx(20, rel=0.05)
    user.toggle("Keep")
    assert a_day(user) < 15


def test_an_item_with_no_forecast_is_shown_with_the_reason():
    days = [[date(2026, 9, 1) + timedelta(day), 20 * (day < 40), 5] for day in range(70)]
    user = Session("fit")
    user.upload("sales.csv", csv_bytes([["date", "Fern", "Pot"], *days]))
    user.choose("Main item", "Fern")
    user.shows("No sales are forecast for Fern", "It seems to be no longer on sale.")
