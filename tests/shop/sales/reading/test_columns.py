"""A table's columns hold just what its rows do, and no row is lost in silence."""

import random

import pytest

from twoitem import TwoItemError
from twoitem.files.table import TableFile
from twoitem.shop.sales.reading import columns

CELLS = ["Brie", "Feta", "7", "", "2026-01-05 09:30:00", "Crème"]
ODD_CELLS = [
    *(' "Brie"', '  "Brie, ripe"', '"Brie" ', '"Brie"s', '"Brie', 'Brie"', '12" pizza', '"a ""b"""', '""', '" "'),
    *('"two\nlines"', '"two\rlines"', '"a,b;c"', " Brie ", "\tBrie", "\xa0Brie\u2003", "\x1cBrie\x85", "\ufeffBrie"),
    *(" ", "a,b", "a\u2028b", "Yoga 18:00", " 2026-01-05 10:00 ", "a : b", "'=1", "\\"),
]


def opened(text):
    file = TableFile(text.encode(), "x")
    return file, file.table(lambda cells, _: len(cells) * (cells[0] == "day"), "")


def by_columns(text):
    file, table = opened(text)
    found, numbers = columns.read_columns(file, table, uncut=table.header)
    return [(number, [each.values[each.codes[row]] for each in found]) for row, number in enumerate(numbers)]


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


def test_columns_hold_what_the_rows_do():
    rng, compared = random.Random(0), 0
    for _ in range(400):
        text = random_table(rng)
        try:
            _, table = opened(text)
            rows = list(table.rows)
        except TwoItemError:
            rows = None
        if rows is None or any(len(cells) > len(table.header) for _, cells in rows):
            with pytest.raises(TwoItemError):
                by_columns(text)
        else:
            assert by_columns(text) == rows, repr(text)
            compared += 1
    assert compared > 200


@pytest.mark.parametrize(
    "clock", ["T{:02}:{:02}:07Z", "T{:02}:{:02}:07.125Z", " {}:{:02}:07 UTC", " {:02}:{:02} +0000"]
)
def test_times_in_utc_keep_their_minutes(clock):
    minutes = [minute for minute in range(0, 1440, 37) for _line in range(1 + minute % 3)]
    text = "day,item\n" + "".join(f"2026-01-05{clock.format(*divmod(each, 60))},Brie\n" for each in minutes)
    (days, _), _ = columns.read_columns(*opened(text))
    assert (days.values, days.utc_minutes.tolist()) == (["2026-01-05"], minutes)


def test_a_stray_colon_among_timestamps_is_kept():
    (days, _), _ = columns.read_columns(*opened("day,item\n" + "2026-01-05 09:30:00,Brie\n" * 3 + "a : b,Brie\n"))
    assert days.values == ["2026-01-05", "a : b"]


def test_a_quote_after_a_space_may_come_late():
    assert by_columns("day,item\n" + "1, Brie\n" * 13_000 + '2, "Brie"\n')[-1] == (13_002, ["2", "Brie"])


@pytest.mark.parametrize("end", ["\n", "\r", "\r\n"])
@pytest.mark.parametrize("following", ["3,Feta,5", '3,"Feta,5'])
def test_an_unclosed_quote_is_refused(end, following):
    with pytest.raises(TwoItemError, match="row 3 has a cell that does not end"):
        by_columns(end.join(["day,item,units", "1,Brie,5", '2,"Brie,5', following, "4,Brie,5", ""]))


def test_an_unclosed_quote_on_one_long_line_is_refused():
    with pytest.raises(TwoItemError, match="row 3 has a cell that does not end"):
        by_columns('day,item\n1,Brie\n2,"' + "Brie " * 30_000)
