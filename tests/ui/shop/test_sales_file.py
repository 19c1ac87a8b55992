"""The sales file that Order and Plan share."""

import pickle
from datetime import date, timedelta

from tests.shop.sales.reading.exports import MARK, export
from tests.ui.driver import Session
from twoitem.ui.shop.sales_file import sample


def held(user):
    """All that the session refers to, but for its functions."""
    session = user.app.session_state
    work = session["workspace"]
    widgets = [(each.initial, each.shown, each.options) for each in session["widgets"].values()]
    jobs = [(each._arguments, each.result) for each in session["jobs"].values()]
    return pickle.dumps([work.view, work.files, work.memory["Reading the sales"], widgets, jobs])


def test_an_export_is_read_again_with_other_choices_though_its_customers_are_gone():
    user = Session("fit", view={"fit-file-time": ["From an old link"]})
    user.upload("orders.csv", export("Shopify", days=8).replace(b" -0500", b"Z"))
    user.expand("How the file was read")
    user.shows("8 days from 22 November 2026, 3 items, Shopify orders", "as cancelled", "The times are in UTC")
    assert len(user.table("The first rows of the columns in use")[0]) == 4
    user.toggle("Count cancelled")
    user.expand("How the file was read")
    user.choose("The shop's time zone", "Asia/Tokyo")
    user.expand("How the file was read")
    user.shows("moved to the days of Asia/Tokyo")
    assert "as cancelled" not in user.words
    assert MARK not in user.words
    assert MARK.encode() not in held(user)
    user.choose("Item", "Billing Name")
    user.shows("'Billing Name' was not kept")
    assert MARK not in user.words

    user.click("Use another file")
    user.upload("other.csv", b"day,product,qty\n" + b"".join(b"2026-01-%02d,K\x8ase,5\n" % day for day in range(5, 15)))
    user.expand("How the file was read")
    user.choose("Encoding", "Old Mac")
    user.shows("10 days from 5 January 2026", "units of Käse")


def test_another_encoding_needs_the_file_again_if_it_held_customers():
    data = "date,item,qty,email gościa\n" + "".join(f"2026-01-{day:02},Pińa,5,{MARK}@b.co\n" for day in range(5, 15))
    user = Session("fit")
    user.upload("sales.csv", data.encode("cp1250"))
    user.expand("How the file was read")
    user.choose("Encoding", "Cyrillic")
    user.expand("How the file was read")
    user.shows("give the file again")
    assert MARK.encode() not in held(user)
    for _ in range(2):
        user.click("Use another file")
        user.upload("sales.csv", data.encode("cp1250"))
        user.shows(f"units of {'Pińa'.encode('cp1250').decode('cp1251')}")


def test_the_sample_ends_on_the_last_open_day():
    before = date.today()
    last_sale = date.fromisoformat(sample().splitlines()[-1][:10].decode())
    # The sample's shop is closed on Sundays. Midnight may pass during the test.
    assert last_sale in [today - timedelta(2 if today.weekday() == 0 else 1) for today in (before, date.today())]


def test_none_can_be_the_answer_to_a_question():
    user = Session("fit")
    user.upload("counts.csv", b"Fern,Pot\n24,3\n9,8\n15,4\n16,5\n")
    user.shows("No column holds dates")
    user.type("Time", [""], "multiselect")
    user.shows("4 periods from period 1, 2 items")
