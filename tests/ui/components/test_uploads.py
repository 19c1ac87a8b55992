"""Taking in a file."""

from tests.samples import EXAMPLES, records
from tests.ui.driver import Session


def test_the_user_picks_the_code_page_by_their_own_words():
    user = Session("batch")
    user.upload("old.csv", (EXAMPLES / "batch.csv").read_text().replace("Camera", "Käse").encode("mac-roman"))
    user.choose("Which of these is spelt right", "Käse (Old Mac)")
    assert records(user.download("Policies (CSV)"))[0]["item"] == "Käse"
    assert "--encoding" not in user.words


def test_the_code_page_of_a_sales_file_can_be_changed_more_than_once():
    user = Session("fit")
    user.upload(
        "satis.csv", ("date,Yoğurt\n" + "".join(f"2026-03-{day},20\n" for day in range(13, 27))).encode("cp1254")
    )
    user.expand("How the file was read")
    for code_page, spelt in (("Central European", "Yođurt"), ("Turkish", "Yoğurt")):
        user.choose("Encoding", code_page)
        user.shows(f"units of {spelt}")


def test_what_a_sales_file_leaves_open_is_asked_on_the_page():
    user = Session("fit")
    user.upload("verkauf.csv", b"Datum;Brie\n" + b"".join(b"%02d/03/2026;200,5\n" % day for day in range(1, 9)))
    user.shows("could be 1 March or 3 January")
    user.choose("Order of day and month", "Day first")
    user.shows("8 days from 1 March 2026", "expect to sell 2,807 units of Brie")


def test_choices_about_one_file_are_not_applied_to_the_next():
    user = Session("batch")
    user.click("Try the sample")
    user.type("Find a scenario", "no such name")
    user.shows("No solved scenario")
    user.click("Use another file")
    user.click("Try the sample")
    assert "No solved scenario" not in user.words
