"""Arrow and the csv module must read any table alike, and neither may lose a row in silence."""

import random

import pytest

from twoitem import TwoItemError
from twoitem.files import columns
from twoitem.files.table import ReadOptions, read_table

CELLS = ["Brie", "Feta", "7", "", "2026-01-05 09:30:00", "Crème"]
ODD_CELLS = [
    *(' "Brie"', '  "Brie, ripe"', '"Brie" ', '"Brie"s', '"Brie', 'Brie"', '12" pizza', '"a ""b"""', '""', '" "'),
    *('"two\nlines"', '"two\rlines"', '"a,b;c"', " Brie ", "\tBrie", "\xa0Brie\u2003", "\x1cBrie\x85", "\ufeffBrie"),
    *(" ", "a,b", "a\u2028b", "Yoga 18:00", " 2026-01-05 10:00 ", "a : b", "'=1", "\\"),
]


def read(text, arrow, monkeypatch):
    """The columns' names, times of day and cells, and the rows' numbers. Or else the refusal."""
    monkeypatch.setattr(columns, "_LONG_TEXT", 0 if arrow else len(text))
    try:
        table = read_table(text.encode(), "x", lambda cells, _: len(cells) * (cells[0] == "day"), "", ReadOptions())
        found, numbers = columns.read_columns(table, "x")
    except TwoItemError as error:
        return str(error)
    return [(each.name, each.clocks, each.values, each.codes.tolist()) for each in found], numbers.tolist()


def random_table(rng):
    delimiter, ends = rng.choice(",;\t"), rng.choice([["\n"], ["\r\n"], ["\r"], ["\n", "\r", "\r\n"]])
    header = ["day", *rng.sample(["item", "units", "", "at 9:00", ' "note"', '"a\nb"', '"a\n,b"'], rng.randint(1, 2))]
    usual = [rng.sample(CELLS, 2) for _ in header]
    rows = [[rng.choice(each) for each in usual] for _ in range(rng.choice([1, 3, 8, 130]))]
    for _ in range(rng.randint(0, 3)):
        rng.choice(rows)[rng.randrange(len(header))] = rng.choice(ODD_CELLS)
    for _ in range(rng.randint(0, 2)):
        rows.insert(rng.randint(0, len(rows)), rng.choice([[], header, [" "] * len(header), ["Total"]]))
    above = rng.choice([[], [], [["Sales"], []], [['"Sales\nof May"']], [[f"sep={delimiter}"]]])
    text = "".join(delimiter.join(row) + rng.choice(ends) for row in [*above, header, *rows])
    return rng.choice([text, text.rstrip("\r\n")])


def test_both_parsers_read_any_table_alike(monkeypatch):
    rng, by_arrow, results = random.Random(0), columns._by_arrow, []
    monkeypatch.setattr(columns, "_by_arrow", lambda *given: results.append(by_arrow(*given)) or results[-1])
    for _ in range(400):
        text = random_table(rng)
        assert read(text, True, monkeypatch) == read(text, False, monkeypatch), repr(text)
    assert sum(map(bool, results)) > 100, "Arrow must read a fair share itself."


@pytest.mark.parametrize("arrow", [True, False])
@pytest.mark.parametrize(
    "clock", ["T{:02}:{:02}:07Z", "T{:02}:{:02}:07.125Z", " {}:{:02}:07 UTC", " {:02}:{:02} +0000"]
)
def test_times_in_utc_keep_their_minutes(arrow, clock, monkeypatch):
    minutes = [minute for minute in range(0, 1440, 37) for _line in range(1 + minute % 3)]
    text = "day,item\n" + "".join(f"2026-01-05{clock.format(*divmod(each, 60))},Brie\n" for each in minutes)
    monkeypatch.setattr(columns, "_LONG_TEXT", 0 if arrow else len(text))
    table = read_table(text.encode(), "x", lambda cells, _: len(cells) * (cells[0] == "day"), "", ReadOptions())
    (days, _), _ = columns.read_columns(table, "x")
    assert (days.values, days.utc_minutes.tolist()) == (["2026-01-05"], minutes)


def test_both_parsers_cut_a_stray_colon_among_timestamps_alike(monkeypatch):
    text = "day,item\n" + "2026-01-05 09:30:00,Brie\n" * 3 + "a : b,Brie\n"
    assert read(text, True, monkeypatch) == read(text, False, monkeypatch)


@pytest.mark.parametrize("arrow", [True, False])
def test_a_quote_after_a_space_may_come_late(arrow, monkeypatch):
    (_, (_, _, values, _)), _ = read("day,item\n" + "1, Brie\n" * 13_000 + '2, "Brie"\n', arrow, monkeypatch)
    assert values == ["Brie"]


@pytest.mark.parametrize("arrow", [True, False])
@pytest.mark.parametrize("end", ["\n", "\r", "\r\n"])
@pytest.mark.parametrize("following", ["3,Feta,5", '3,"Feta,5'])
def test_an_unclosed_quote_is_refused(arrow, end, following, monkeypatch):
    text = end.join(["day,item,units", "1,Brie,5", '2,"Brie,5', following, "4,Brie,5", ""])
    assert "row 3 has a cell that does not end" in read(text, arrow, monkeypatch)
