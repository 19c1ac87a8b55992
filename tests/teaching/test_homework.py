"""From a class list to marks. All students and files here are generated."""

import datetime
import hashlib
import io
import zipfile

import openpyxl
import pandas as pd
import pytest

import twoitem
from tests import oracle
from twoitem import TwoItemError
from twoitem.files.export import csv_bytes, xlsx_bytes
from twoitem.files.table import ReadOptions
from twoitem.teaching import exercises
from twoitem.teaching.exercise_kinds import KINDS
from twoitem.teaching.homework.api import class_list_from
from twoitem.teaching.homework.problems import problems_of
from twoitem.teaching.marking.final_answer import mark_answers
from twoitem.views.teaching.homework_files import homework_zip

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

KIND, SECRET = "Rising costs", "green kettle winter"
KEY = ["period_1", "period_2", "quantity_1", "quantity_2"]
HEADER = ["student", "T1", "T2", "q1", "q2"]
# The IDs are small, so that scores and the numbers of a form's responses equal some of them.
CLASS = pd.DataFrame(
    [
        (f"Given{letter}", f"Family{letter}", f"{n:05}", f"student-{n:03}@example.org")
        for n, letter in enumerate("abcdef", 1)
    ],
    columns=["First name", "Last name", "ID number", "Email address"],
)


def file_of(rows, form="csv"):
    return f"file.{form}", rows.encode() if isinstance(rows, str) else {"csv": csv_bytes, "xlsx": xlsx_bytes}[form](
        rows
    )


def problems(students, kind=KIND, secret=SECRET, **more):
    frame = twoitem.homework(students, kind, secret, **more)
    return dict(zip(frame["student"], frame["scenario"], strict=True))


def right_answers(students):
    return twoitem.homework(students, KIND, SECRET)[KEY].round(4).to_numpy().tolist()


def marks(rows, students=CLASS, form="csv", **more):
    return twoitem.mark(file_of(rows, form), students, KIND, SECRET, **more)


RIGHT, EMAILS = right_answers(CLASS), CLASS["Email address"].tolist()
DIGESTS = dict(zip(KINDS, ("5f7a1a4d", "34f74908", "8373fadb", "187b1f71", "d63d97f0"), strict=True))


@pytest.mark.parametrize("kind", KINDS)
def test_a_secret_keeps_its_problems_and_their_key_is_the_optimum(kind):
    students = pd.DataFrame({"student": [*(f"student-{n:03}" for n in range(38)), "00123", "Zoë  Öst"]})
    key = twoitem.homework(students, kind, SECRET)
    assert list(key) == ["student", "scenario", *KEY]
    assert hashlib.sha1(repr([each.numbers() for each in key["scenario"]]).encode()).hexdigest()[:8] == DIGESTS[kind]
    assert len({each.items for each in key["scenario"]}) == 40
    for row in key.head(3).itertuples():
        best = twoitem.solve(row.scenario)
        assert best.cost_rate <= oracle.brute_force(row.scenario, 300, horizon=2) * (1 + 1e-9)
        assert row[3:] == pytest.approx([*best.periods, *best.quantities])
    assert set(twoitem.mark(key, students, kind, SECRET)["score"]) == {2}


def test_a_problem_follows_from_the_kind_the_secret_and_the_identifier_alone():
    before = problems(CLASS)
    namesake = pd.DataFrame([["Givena", "Familya", "77", "late@example.org"]], columns=CLASS.columns)
    assert before.items() <= problems(pd.concat([CLASS, namesake]).iloc[::-1, ::-1]).items()
    shouted = pd.DataFrame({"who": [f" {email.upper()} " for email in EMAILS]})
    assert list(problems(shouted, KIND.upper(), f"{SECRET} ").values()) == list(before.values())
    for other in (problems(CLASS, secret="another"), problems(CLASS, "Oscillation")):
        assert not {each.items for each in other.values()} & {each.items for each in before.values()}


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("s-1\ns-2\n", ["s-1", "s-2"]),
        ("student\ns-1\n=1+1\n../x\n", ["s-1", "=1+1", "../x"]),
        ("Teilnehmende\ns-1\ns-2\n", ["s-1", "s-2"]),
        ("Lee, Ann\nKim, Bo\n", ["Lee, Ann", "Kim, Bo"]),
        ("Name\nLee, Ann\nKim, Bo\n", ["Lee, Ann", "Kim, Bo"]),
        ("Ann,001\nBo,002\n", ["001", "002"]),
        ("Ann Lee\t1\ta@example.org\nBo Kim\t2\tb@example.org\n", ["a@example.org", "b@example.org"]),
        ("a@example.org; b@example.org", ["a@example.org", "b@example.org"]),
        ("Class of 2027\n\nVorname;Nachname;Matrikelnummer\nAnn;Lee;007\nBo;Kim;7\n", ["007", "7"]),
        (
            'Student,SIS User ID,ID,Quiz (12)\n    Points Possible,,,2.00\n"Lee, Ann",u1,41,\n"Lee, Ann",u2,42,',
            ["41", "42"],
        ),
        ("student,Email\ns-1,a@example.org\ns-2,\n", ["s-1", "s-2"]),
        ("Name,ID,Email\nAnn,1,a@example.org\nBo,2,\n", ["a@example.org", "2"]),
        ("Name,ID,Email\nPoints Possible,N/A,\nAnn,1,-\nNat,2,-\n", ["1", "2"]),
        ("Name\nNat\nNan\n", ["Nat", "Nan"]),
        ("Name,ID\nAnn,\nBo,\nCy,3\n", ["Ann", "Bo", "3"]),
        ("Imię,Poczta\nAnn,a@example.org\nBo,b@example.org\n", ["a@example.org", "b@example.org"]),
        ("ID,Section\ns-1,A\nS-1,B\ns-2,A\n", ["s-1", "s-2"]),
    ],
)
def test_class_lists(written, expected):
    assert [each.identifier for each in class_list_from(file_of(written), ReadOptions()).students] == expected


@pytest.mark.parametrize(
    ("students", "kind", "secret", "cause"),
    [
        (file_of(""), KIND, SECRET, "no students"),
        (file_of("Name,ID\n"), KIND, SECRET, "no students"),
        (file_of("Name\nAnn Lee\nBo\nann lee\n"), KIND, SECRET, "rows 2 and 4 both have the identifier"),
        (file_of("Name,ID\nAnn,1\nBo,1\n"), KIND, SECRET, "rows 2 and 3 both have the identifier '1'"),
        (file_of("Imię,Kod\nAnn,k100\nBo,k200\n"), KIND, SECRET, "not clear which column"),
        (pd.DataFrame({"ID": range(2001)}), KIND, SECRET, "limit of 2,000 students"),
        (file_of("s-1\n" * 5000), KIND, SECRET, "limit of 2,000 students"),
        (["s-1"], KIND, SECRET, "a path or a DataFrame"),
        (CLASS, KIND, "  ", "secret is empty"),
        (CLASS, KIND, None, "secret is empty"),
        (CLASS, "Rising", SECRET, "The kinds are 'Rising costs'"),
    ],
)
def test_refusals_name_their_cause(students, kind, secret, cause):
    with pytest.raises(TwoItemError, match=cause):
        twoitem.homework(students, kind, secret)


def answers_to(students, by):
    """Two students get the orders wrong, and one everything. The columns ``by`` say whose each row is."""
    key = twoitem.homework(students, KIND, SECRET)[KEY].round(4)
    key.loc[1:3, "quantity_2"] = 1
    key.loc[3, "period_1"] = 0.01
    return pd.concat([CLASS[by], key], axis=1)


NAMES, ID, EMAIL = ["First name", "Last name"], ["ID number"], ["Email address"]


@pytest.mark.parametrize(
    ("then", "now"),
    [
        (CLASS[NAMES + ID], CLASS),
        (CLASS[NAMES], CLASS.iloc[:, ::-1]),
        (CLASS[NAMES + ID], CLASS.assign(ID=range(900, 906))[["ID", *ID, *NAMES]]),
        (CLASS.replace({EMAILS[0]: ""}), CLASS),
        (CLASS.replace(dict.fromkeys(EMAILS[:2], "")), CLASS),
    ],
)
def test_a_list_exported_again_is_marked_against_the_sheets_that_were_handed_out(then, now):
    answers = answers_to(then, NAMES)
    before, after = (twoitem.mark(answers, each, KIND, SECRET) for each in (then, now))
    assert after["score"].tolist() == [2, 1, 1, 0, 2, 2]
    assert after["feedback"].equals(before["feedback"])
    assert (before.attrs["notes"], "made from the column" in after.attrs["notes"][0]) == ([], True)


def test_a_student_who_got_a_sheet_from_the_later_list_keeps_it():
    answers = answers_to(CLASS[ID], ID)
    answers.loc[5, KEY] = RIGHT[5]
    assert twoitem.mark(answers, CLASS, KIND, SECRET)["score"].tolist() == [2, 1, 1, 0, 2, 2]


def test_a_list_that_has_lost_the_identifiers_is_refused_and_the_key_stands_in_for_it():
    answers = answers_to(CLASS, ID + EMAIL)
    with pytest.raises(TwoItemError, match=r"under 'Email address'.*key\.csv"):
        twoitem.mark(answers, CLASS[NAMES + ID], KIND, SECRET)
    key = zipfile.ZipFile(io.BytesIO(homework_zip(class_list_from(CLASS, ReadOptions()), KIND, SECRET))).read("key.csv")
    assert twoitem.mark(answers, ("key.csv", key), KIND, SECRET)["score"].tolist() == [2, 1, 1, 0, 2, 2]


def test_the_identifier_can_be_chosen():
    assert list(problems(CLASS, columns={"identifier": "ID number"})) == CLASS["ID number"].tolist()


def beside(words):
    return [each for symbol in HEADER[1:] for each in (symbol, *(more.format(symbol) for more in words))]


RESPONSES = {symbol: f"Response {number}" for number, symbol in enumerate(HEADER[1:], 1)}
# A header, the cells before the answers, those after each answer, and the columns to choose.
SITES = {
    "quiz": (["Surname", "First name", "Grade", *RESPONSES.values()], lambda n, s: [s[1], s[0], 2], [], RESPONSES),
    "questions": (
        ["name", "id", "attempt", *(each for s in HEADER[1:] for each in (f"901: What is {s}?", "1.0"))],
        lambda n, s: [f"{s[1]}, {s[0]}", int(s[2]), 1], [0], None,
    ),
    "scored form": (
        ["Timestamp", "Username", "Total score", *beside(["{} [Score]", "{} [Feedback]"])],
        lambda n, s: ["2027/01/04 9:00", s[3].upper(), "0.00 / 4"], ["0.00 / 1", ""], None,
    ),
    "numbered form": (
        ["ID", "Start time", "Email", *beside(["Points - {}", "Feedback - {}"])],
        lambda n, s: [n, datetime.date(2027, 1, 4), s[3]], [0, ""], None,
    ),
    "translated": (["Zeit", "Kennung", "T₁ (Jahre)", "T₂ (Jahre)", "q₁", "q₂"], lambda n, s: ["9:00", s[2]], [], None),
}  # fmt: skip


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("site", SITES)
def test_answers_as_course_sites_save_them(site, form):
    header, before, after, columns = SITES[site]
    typed = [
        RIGHT[0],
        [str(each).replace(".", ",") for each in RIGHT[1]],
        [*RIGHT[2][:2], "-", "-"],
        ["x", *RIGHT[3][1:]],
    ]
    rows = [
        [*before(number, CLASS.iloc[place].tolist()), *(each for cell in typed[place] for each in (cell, *after))]
        for number, place in enumerate([3, 2, 1, 0], 1)
    ]
    found = marks([header, *rows], form=form, columns=columns)
    assert list(found) == ["student", *CLASS, "score", "periods_right", "quantities_right", "feedback"]
    assert found[CLASS.columns].equals(CLASS)
    assert found["score"].tolist() == [2, 2, 1, 0, 0, 0]
    assert found["feedback"][4] == "no answer"
    own = problems_of(EMAILS[:4], KIND, SECRET)
    assert found["feedback"][:4].tolist() == [mark_answers(e, t).feedback for e, t in zip(own, typed, strict=True)]
    assert found.attrs["notes"] == []
    assert found.attrs["summary"].startswith("4 of 6 students answered, with a mean score of 1.25 out of 2.")
    assert "an answer is blank (1 student)" in found.attrs["summary"]


def test_headers_in_doubt_are_asked_about():
    with pytest.raises(TwoItemError, match=r"needs the columns T1, T2, q1 and q2.*'Response 1'"):
        marks([["Email", *RESPONSES.values()], [EMAILS[0], *RIGHT[0]]])
    pair = [["Mine", "Partner", *HEADER[1:]], [*EMAILS[:2], *RIGHT[0]]]
    with pytest.raises(TwoItemError, match="'Mine' and 'Partner' name different students"):
        marks(pair)
    assert marks(pair, columns={"student": "Mine"})["score"][0] == 2
    with pytest.raises(TwoItemError, match="Add a header"):
        marks([[EMAILS[0], *RIGHT[0]]])


def test_an_id_is_the_same_as_text_and_as_a_number():
    as_text, as_numbers = pd.DataFrame({"ID": ["00123", "45"]}), pd.DataFrame({"ID": [123, None, 45]})
    assert list(problems(as_text).values()) == list(problems(as_numbers).values())
    first, second = right_answers(as_text)
    for students in (as_text, as_numbers):
        answers = pd.DataFrame([[123.0, *first], ["045", *second]], columns=HEADER)
        assert twoitem.mark(answers, students, KIND, SECRET)["score"].tolist() == [2, 2]


def test_a_number_sign_before_an_id_is_kept_for_the_gradebook_and_need_not_be_typed():
    students = CLASS[EMAIL].assign(Code="#" + CLASS["ID number"])
    found = marks([HEADER, ["00002", *RIGHT[1]]], students)
    assert (found["Code"][1], found["score"][1]) == ("#00002", 2)


def test_the_highest_attempt_counts_in_either_order():
    attempts = [[EMAILS[0], *each] for each in ([0.01, 0.02, 1, 1], RIGHT[0], [*RIGHT[0][:2], 1, 1], ["-"] * 4)]
    found = marks([HEADER, *attempts])
    assert found.equals(marks([HEADER, *attempts[::-1]]))
    assert found["score"][0] == 2
    assert found["feedback"][0].startswith("The highest score of 3 attempts counts.")


def test_rows_that_cannot_be_marked_are_named_and_stop_no_others():
    students = CLASS.replace({"Givenb": "Givena", "Familyb": "Familya"})
    rows = [HEADER, ["Givena Familya", *RIGHT[0]], ["nobody@example.org", *RIGHT[1]], ["Givenc Familyc", *RIGHT[2]]]
    rows += [[EMAILS[3], datetime.date(2027, 1, 4), *RIGHT[3][1:]]]
    with pytest.warns(UserWarning, match="file.xlsx"):
        found = marks(rows, students, "xlsx")
    assert found["score"].tolist() == [0, 0, 2, 0, 0, 0]
    shared, unknown, dated = found.attrs["notes"]
    assert "no student of the class list fits row 3 ('nobody@example.org')" in unknown
    assert "several students fit row 2" in shared
    assert "into a date in row 5" in dated
    found = marks([HEADER, [EMAILS[0], 0, 25, *RIGHT[0][1:]], [EMAILS[1], *RIGHT[1]]])
    assert ("more cells than the header" in found["feedback"][0], found["score"][1]) == (True, 2)


def test_a_mistyped_id_that_is_a_classmates_is_noted():
    rows = [[email, number, *right] for email, number, right in zip(EMAILS, [1, 2, 4], RIGHT, strict=False)]
    found = marks([["Email", "ID", *HEADER[1:]], *rows])
    assert found["score"].tolist() == [2, 2, 2, 0, 0, 0]
    assert "names a different student in row 4" in found.attrs["notes"][0]
    assert "fits row 2 ('nobody')" in marks([HEADER, ["nobody", *RIGHT[0]]]).attrs["notes"][0]


def test_a_formula_with_no_value_stops_no_others(tmp_path):
    rows = [[EMAILS[0], "=1+1", "=1/4", *RIGHT[0][1:]], [EMAILS[1], "", *RIGHT[1]]]
    pd.DataFrame(rows, columns=["Email", "Name", *HEADER[1:]]).to_excel(path := tmp_path / "both.xlsx", index=False)
    found = twoitem.mark(path, path, KIND, SECRET)
    assert (found["score"].tolist(), "never computed" in found["feedback"][0]) == ([0, 2], True)
    with pytest.raises(TwoItemError, match="never computed"):
        problems(path, columns={"identifier": "Name"})


def test_a_unit_in_a_header_applies():
    header, (first, *rest) = ["student", "T1 (months)", "T2 (4 decimals)", "q1", "q2"], RIGHT[0]
    assert marks([header, [EMAILS[0], 12 * first, *rest]])["score"][0] == 2


@pytest.mark.parametrize(("kind", "secret"), [(KIND, "green kettle summer"), ("Diagonal", SECRET)])
def test_the_wrong_secret_or_kind_is_suspected(kind, secret):
    (note,) = twoitem.mark(twoitem.homework(CLASS, KIND, SECRET), CLASS, kind, secret).attrs["notes"]
    assert note.startswith("Most students score 0")


def test_the_files_keep_names_as_text_and_give_nothing_away():
    names = ["=1+1", "../x", "..\\x", "<script>x</script>", "@", "Zoë"]
    students = pd.DataFrame({"student": names})
    class_list = class_list_from(students, ReadOptions())
    archive = zipfile.ZipFile(io.BytesIO(homework_zip(class_list, KIND, SECRET)))
    files = {name: archive.read(name).decode("utf-8-sig") for name in archive.namelist()}
    sheets = [f"sheets/{stem}.html" for stem in ("1-1-1", "2-x", "3-x", "4-script-x-script", "5-student", "6-zoë")]
    assert list(files) == [*sheets, "all-sheets-to-print.html", "key.html", "key.csv", "answers.csv"]
    assert not any("<script" in page for name, page in files.items() if name.endswith("html"))
    for sheet, exercise in zip(sheets, problems_of(names, KIND, SECRET), strict=True):
        assert all(item.demand.in_text() in files[sheet] for item in exercise.scenario.items)
        assert f"{exercise.optimum.cost_rate:.2f}" in files["key.html"]
        assert f"{exercise.optimum.cost_rate:.2f}" not in files[sheet] + files["all-sheets-to-print.html"]
        assert not any(str(exercise.seed)[:12] in each or SECRET in each for each in files.values())
        assert exercises.generate(exercise.seed % 1_000_000, KIND).scenario.items != exercise.scenario.items
    assert files["answers.csv"].splitlines()[:2] == [",".join(HEADER), "'=1+1,,,,"]
    assert set(marks(files["answers.csv"], students)["feedback"]) == {"no answer"}
    found = marks(files["key.csv"], students)
    assert (found["student"].tolist(), set(found["score"])) == (names, {2})
    cell = openpyxl.load_workbook(io.BytesIO(xlsx_bytes([list(found), *found.to_numpy().tolist()]))).active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
