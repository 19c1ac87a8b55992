"""A lecturer hands out homework on the Exercises page, and marks it there."""

import io
import zipfile

from tests.ui.driver import Session
from twoitem.files import link

VIEW = {"exercise-tab": "A set for a class"}
HOMEWORK = "menu-Download the homework"


def test_from_a_pasted_class_list_to_marks_with_nothing_in_the_link():
    user = Session("exercises", view=VIEW)
    user.type("Paste the class list", "student-001\nstudent-002\n![x](y)1", "text_area")
    user.shows("3 students")
    user.type("Secret", "green kettle winter")
    archive = zipfile.ZipFile(io.BytesIO(user.download("ZIP", HOMEWORK)))
    answers = archive.read("key.csv").replace(b"period_1", b"Response 1").replace(b"student-002", b"student-020")
    user.upload("answers.csv", answers, "Or upload the answers")
    user.shows("needs the column T1")
    user.choose("T₁", "Response 1")
    user.shows("2 of 3 students answered", "row 3 ('student-020')")
    assert [row[:2] for row in user.table("Marks")] == [
        ["student-001", "2/2"],
        ["student-002", "0/2"],
        ["![x](y)1", "2/2"],
    ]
    assert b"student-002,0,false,false,no answer" in user.download("Marks (CSV)", "menu-Download the marks")
    assert link.decode_view(user.link[link.VIEW]) == VIEW


def test_a_large_class_is_made_on_request_and_again_for_a_new_secret(monkeypatch):
    monkeypatch.setattr("twoitem.ui.exercises.class_set._MANY_STUDENTS", 1)
    user = Session("exercises", view=VIEW | {"class-list-text": "student-001\nstudent-002", "class-secret": "one"})
    user.click("Make the homework")
    assert "sheets/2-student-002.html" in zipfile.ZipFile(io.BytesIO(user.download("ZIP", HOMEWORK))).namelist()
    user.type("Secret", "two")
    assert user.find("button", "Make the homework")


def test_a_class_list_that_is_too_long_is_refused_and_kept():
    user, pasted = Session("exercises", view=VIEW), "\n".join(f"student-{n}" for n in range(2001))
    user.type("Paste the class list", pasted, "text_area")
    user.shows("limit of 2,000 students")
    assert user.find("text_area", "Paste the class list").value == pasted
