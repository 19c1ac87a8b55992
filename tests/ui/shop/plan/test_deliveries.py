"""The Plan page: order dates that have passed, the start date, the margin and the offer of a fixed schedule."""

from datetime import date

from tests.samples import GROCER, records
from tests.shop.plan.test_fixed_schedule import PACKS_OF_THREE_DAYS
from tests.ui.driver import Session
from twoitem.files import link


def test_a_plan_that_is_too_late_says_so_and_moves_with_its_forecast(monkeypatch):
    monkeypatch.setattr("twoitem.shop.plan.plan_sentences.today", lambda: date(2027, 1, 6))
    user = Session("plan", GROCER)
    user.shows("Saturday 2 January", "passed")
    assert "nothing out of stock" not in user.words
    user.click("Start on Friday 8 January")
    user.shows("24 days from Friday 8 January", "nothing out of stock")
    assert ("passed" in user.words, user.table("Deliveries")[0][1]) == (False, "Wed 6 Jan")
    user.type("Start date", date(2027, 3, 1), "date_input")
    user.shows("The forecast runs from Monday 4 January 2027")
    user.type("Start date", date(2027, 1, 4), "date_input")
    assert link.decode_link(user.link["s"]) == GROCER.replace({"plan.forecast_start": "2027-01-04"})


def test_a_cheaper_fixed_schedule_can_be_taken_shared_and_given_up():
    user = Session("plan", PACKS_OF_THREE_DAYS)
    assert [each.proto.page for each in user.app.main.get("page_link")] == ["fit", "plan", "order"]
    user.click("Take the fixed schedule")
    user.shows("Order every 3 days: 4 deliveries in 12 days.")
    rows = records(Session("plan", link=user.link).download("Orders (CSV)"))
    assert [(row["time"], row["goods_cost"]) for row in rows] == [(f"{day}.0", "150.0") for day in (0, 3, 6, 9)]
    user.click("Let the interval vary")
    user.shows("the best fixed schedule (4 deliveries) costs")
