"""Files that are easy to misread, each beside one that only looks like it. All are generated."""

import io
import random
from datetime import date, timedelta

import pandas as pd
import pytest
from openpyxl import Workbook

from tests.shop.sales.reading.samples import by_item
from twoitem import TwoItemError, order

DAYS = [date(2027, 2, 1) + timedelta(day) for day in range(28)]


def daily(header, *rows, days=DAYS):
    """Each row is written for each day, with {d} as the day and {n} as its number."""
    return "\n".join([header, *(row.format(d=day, n=n) for n, day in enumerate(days) for row in rows)]).encode()


def totals(frame):
    return frame.groupby("item")["units"].sum().to_dict()


def workbook(**sheets):
    book = Workbook()
    book.remove(book.active)
    for name, content in sheets.items():
        sheet = book.create_sheet(name)
        for line in content.decode().split("\n"):
            sheet.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.fixture
def ordered(tmp_path):
    def quantities(content, *names, **choices):
        (tmp_path / "sales.csv").write_bytes(content)
        items = pd.DataFrame({"item": names, "unit_cost": 1, "price": 3, "shelf_life": 1})
        lines = order(tmp_path / "sales.csv", items, today="2027-03-01", **choices).lines
        return dict(zip(lines["item"], lines["quantity"], strict=True))

    return quantities


def tally(header, cells):
    return "\n".join([header, *(f"{day},{cells(n)}" for n, day in enumerate(DAYS))]).encode()


@pytest.mark.parametrize(
    "content",
    [
        tally("Date,Cake", lambda n: "" if n % 4 else 6),
        tally("Date,Bread,Cake", lambda n: "9," if n % 4 else "9,6"),
        tally("Datum,Cake,Pie", lambda n: f"{'—' if n % 4 else 6},{'-' if n % 3 else 2}"),
        tally("date,item,qty", lambda n: "Cake," if n % 4 else "Cake,6"),
        workbook(Tally=tally("Date,Bread,Cake", lambda n: "9," if n % 4 else "9,6")),
    ],
    ids=["alone", "beside bread", "dashes", "stacked", "workbook"],
)
def test_the_blanks_of_a_tally_are_zeros(sales, content):
    assert by_item(sales(content))["Cake"][:25] == [6, 0, 0, 0] * 6 + [6]
    assert by_item(sales(content, missing="unknown"))["Cake"][1] is None


@pytest.mark.parametrize(("every", "most_in_a_week"), [(3, 18), (4, 12), (5, 12)])
def test_a_regular_tally_is_ordered_for_its_busiest_week(tmp_path, every, most_in_a_week):
    (tmp_path / "sales.csv").write_bytes(tally("Date,Bread,Cake", lambda n: "9," if n % every else "9,6"))
    items = pd.DataFrame([{"item": "Cake", "unit_cost": 1, "price": 3, "delivery_days": "tue"}])
    (quantity,) = order(tmp_path / "sales.csv", items, today="2027-03-01").lines["quantity"]
    assert most_in_a_week <= quantity < most_in_a_week + 6


def test_a_spreadsheets_error_in_a_tally_stays_unknown_and_is_named(sales):
    read = sales(tally("Date,Bread,Cake", lambda n: "#N/A,6" if n == 8 else "9," if n % 4 else "9,6"))
    assert by_item(read)["Bread"][8] is None
    assert any("no number in 'Bread'" in note for note in read.attrs["notes"])


@pytest.mark.parametrize(
    "cells",
    [
        lambda n: "9," if 9 <= n < 20 else "9,6",
        lambda n: "," if n in (3, 9, 18) else "9,6",
        lambda n: "," if n % 7 in (5, 6) or n == 9 else "9,6",
        lambda n: "9,0" if n == 2 else "9," if n % 4 else "9,6",
        lambda n: "9,n/a" if n % 4 else "9,6",
    ],
    ids=["one long gap", "a few days closed", "closed at weekends", "has a zero", "says unknown"],
)
def test_other_blanks_stay_unknown(sales, cells):
    assert by_item(sales(tally("Date,Bread,Cake", cells)))["Cake"][9] is None


def test_many_blank_rows_are_asked_about(sales):
    with pytest.raises(TwoItemError, match="missing="):
        sales(tally("Date,Bread,Cake", lambda n: "," if n % 3 else "9,6"))


LOGS = {
    "receipts": (
        "date,receipt,item,qty",
        "{d} 09:01:05,A{n},Tea,1",
        "{d} 09:01:05,A{n},Tea,1",
        "{d} 10:30:00,B{n},Jam,1",
    ),
    "times": ("Zeit,Artikel,Menge", "{d} 09:01:05,Tea,1", "{d} 09:01:05,Tea,1", "{d} 10:30:00,Jam,1"),
    "clock apart": ("Item,Date,Time", "Tea,{d},09:01", "Tea,{d},09:01", "Jam,{d},10:30"),
}


@pytest.mark.parametrize("log", LOGS.values(), ids=LOGS)
@pytest.mark.parametrize("again", [0, 2, 21, 23, 84])
def test_rows_pasted_twice_count_once_but_two_teas_in_one_second_are_two(sales, log, again):
    rows = daily(*log).split(b"\n")
    content = b"\n".join(rows + rows[len(rows) - again :])
    assert totals(sales(content)) == {"Tea": 56, "Jam": 28}
    assert sales(content, repeated="all")["units"].sum() == 84 + again


def test_receipts_that_a_later_export_repeats_with_other_details_are_asked_about(sales):
    header, rows = "date,receipt,item,qty,status", ("{d} 09:01,A{d},Tea,2,%s", "{d} 10:30,B{d},Jam,1,%s")
    earlier = daily(header, *(row % "pending" for row in rows))
    content = earlier + daily("", *(row % "paid" for row in rows), days=DAYS[-7:])
    with pytest.raises(TwoItemError, match="repeated="):
        sales(content)
    assert totals(sales(content, repeated="once")) == {"Tea": 56, "Jam": 28}


@pytest.mark.parametrize("arranged", [list, sorted])
def test_totals_pasted_twice_are_asked_about(sales, arranged):
    header, *rows = daily("date,item,qty", "{d},Tea,2", "{d},Jam,1").split(b"\n")
    content = b"\n".join([header, *arranged(rows + rows[-14:])])
    with pytest.raises(TwoItemError, match="repeated="):
        sales(content)
    assert totals(sales(content, repeated="once")) == {"Tea": 56, "Jam": 28}


@pytest.mark.parametrize("spelling", ["%d.%m.%Y", "%d/%m/%y", "%d %b %Y"])
@pytest.mark.parametrize("log", [("date,item,qty", "{d},Tea,2", "{d},Jam,1"), *LOGS.values()], ids=["totals", *LOGS])
def test_a_week_pasted_again_with_its_dates_spelt_another_way_is_asked_about(sales, log, spelling):
    header, *rows = (row.replace("{n}", "") for row in log)
    late = daily("", *rows, days=[day.strftime(spelling) for day in DAYS[21:]])
    assert by_item(sales(daily(header, *rows, days=DAYS[:21]) + late)) == {"Tea": [2] * 28, "Jam": [1] * 28}
    with pytest.raises(TwoItemError, match="repeated="):
        sales(daily(header, *rows) + late)
    assert totals(sales(daily(header, *rows) + late, repeated="once")) == {"Tea": 56, "Jam": 28}


@pytest.mark.parametrize(
    "content",
    [
        daily("date,time,item,qty", "{d},09:00,Tea,1") + b"\n28.02.2027,14:00,Tea,1",
        daily("date,item,qty", "{d},Tea,1{n}") + daily("", "{d},Tea,12", days=[f"{day:%d.%m.%Y}" for day in DAYS]),
    ],
    ids=["later in the day", "another till"],
)
def test_other_sales_under_another_spelling_of_their_date_all_count(sales, content):
    assert totals(sales(content)) == totals(sales(content, repeated="all"))


def test_a_day_that_a_second_export_goes_on_with_keeps_its_later_sales(sales):
    content = daily("date,item,qty", "{d},Tea,2") + b"\n28.02.2027,Tea,2" * 3
    assert totals(sales(content, repeated="once")) == {"Tea": 60}


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("a_day", [2, 5, 40])
@pytest.mark.parametrize("clock", ["", " {}:00"])
def test_rows_that_repeat_by_chance_all_count(sales, shuffled, a_day, clock):
    for seed in range(8):
        rng = random.Random(seed)
        times = sorted(f"{rng.choice(DAYS)}{clock.format(rng.randint(10, 12))}" for _ in range(28 * a_day))
        rows = [f"{time},{rng.choice(['Tea', 'Tea', 'Jam'])},1" for time in times]
        rows = rng.sample(rows, len(rows)) if shuffled else rows
        notes = sales("|".join(["date,item,qty", *rows])).attrs["notes"]
        assert "copy" not in str(notes)


def month(days, header="Date,Item,Qty", row="{d},Tea,2"):
    return daily(header, row, days=days)


def test_sheets_with_one_header_are_joined_and_others_are_not(sales):
    content = workbook(
        Summary=month(DAYS[-1:], row="{d},Tea,56"),
        First=month(DAYS[:10]),
        Second=month(DAYS[10:], "qty,date,item", "2,{d},Tea"),
        Figures=b"Item,Qty\nTea,56",
        Waste=month(DAYS),
    )
    assert by_item(sales(content)) == {"Tea": [2] * 28}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Late": month(DAYS[14:]), "All sales": month(DAYS)},
        {"Early totals": month(DAYS[:14]), "Late totals": month(DAYS[14:])},
    ],
)
def test_a_sheet_named_as_a_summary_is_read_if_no_other_has_its_sales(sales, sheets):
    assert by_item(sales(workbook(**sheets))) == {"Tea": [2] * 28}


@pytest.mark.parametrize("header", ["Day,Product,Units sold", "Datum,Artikel,Menge", "date,item,Pieces"])
def test_months_whose_headers_say_the_same_in_other_words_are_joined(sales, header):
    assert by_item(sales(workbook(Jan=month(DAYS[:10]), Feb=month(DAYS[10:], header)))) == {"Tea": [2] * 28}
    assert totals(sales(workbook(Sales=month(DAYS), Orders=month(DAYS, header)))) == {"Tea": 56}


@pytest.mark.parametrize("header", ["date,item,Sales", "date,What,How many"])
def test_months_whose_headers_may_differ_in_meaning_are_refused(sales, header):
    with pytest.raises(TwoItemError, match=r"'Jan'.* have different headers|'Feb' and 'Jan' have different headers"):
        sales(workbook(Jan=month(DAYS[:10]), Feb=month(DAYS[10:], header)))
    assert totals(sales(workbook(Jan=month(DAYS[:10]), **{"Copy of Feb": month(DAYS[10:12], header)}))) == {"Tea": 20}


def test_a_month_without_its_header_is_refused_and_a_copied_sheet_is_asked_about(sales):
    with pytest.raises(TwoItemError, match="'Jan' and 'Feb' have different headers"):
        sales(workbook(Jan=month(DAYS[:10]), Feb=month(DAYS[10:], header="")))
    with pytest.raises(TwoItemError, match="where="):
        sales(workbook(Jan=month(DAYS[:10]), Feb=month(DAYS[10:]), **{"Feb (2)": month(DAYS[10:])}))


@pytest.mark.parametrize(
    "names", [("Jan 2027", "Feb 2027"), ("2027-01", "2027-02"), ("Sales Januar 27", "Sales Februar 27")]
)
def test_months_that_number_their_days_are_dated_by_their_sheets(sales, names):
    january, february = month(range(1, 32), "Day,Tea", "{d},2"), month(range(1, 29), "Day,Tea", "{d},3")
    read = sales(workbook(**dict(zip(names, (january, february + b"\n29\n30\n31"), strict=True))))
    assert by_item(read) == {"Tea": [2] * 31 + [3] * 28}
    assert read["start"][0] == pd.Timestamp(2027, 1, 1)


def test_months_that_number_their_days_and_name_no_year_follow_each_other(sales):
    days = range(1, 32)
    content = workbook(Dec=month(days, "Day,Tea", "{d},2"), Jan=month(days, "Day,Tea", "{d},3"))
    assert by_item(sales(content)) == {"Tea": [2] * 31 + [3] * 31}


@pytest.mark.parametrize("names", [("First", "Second"), ("Mar 19", "Mar 26"), ("Dec", "Jan 2027")])
def test_sheets_that_number_their_days_and_are_no_clear_months_are_asked_for_dates(sales, names):
    week = month(range(1, 8), "Day,Tea", "{d},2")
    with pytest.raises(TwoItemError, match="another month or week, write whole dates"):
        sales(workbook(**dict.fromkeys(names, week)))


def test_a_size_and_a_variant_are_one_column_of_joined_months(sales):
    early, late = (
        month(days, f"date,item,qty,{name}", "{d},Tea,2,Big")
        for days, name in ((DAYS[:9], "Size"), (DAYS[9:], "Variant"))
    )
    assert list(totals(sales(workbook(Jan=early, Feb=late))).values()) == [56]


def test_a_row_of_joined_sheets_is_named_with_its_sheet(sales):
    with pytest.raises(TwoItemError, match="row 20 of the sheet 'Feb'"):
        sales(workbook(Jan=month(DAYS[:10]), Feb=month(DAYS[10:]) + f"\n{DAYS[-1]},Jam,2..5".encode()))


def test_a_later_sheet_may_have_a_new_item_or_other_dates_across(sales):
    wide = workbook(A=month(DAYS[:14], "Date,Tea", "{d},2"), B=month(DAYS[14:], "Date,Tea,Jam", "{d},2,1"))
    assert totals(sales(wide)) == {"Tea": 56, "Jam": 14}
    across = {f"W{k}": f"Item,{','.join(map(str, DAYS[k : k + 7]))}\nTea{',2' * 7}".encode() for k in (0, 7)}
    assert by_item(sales(workbook(**across))) == {"Tea": [2] * 14}


def test_a_sheet_that_may_be_the_sum_of_the_others_is_asked_about(sales):
    content = workbook(North=month(DAYS), South=month(DAYS), Both=month(DAYS, row="{d},Tea,4"))
    with pytest.raises(TwoItemError, match="where="):
        sales(content)
    assert totals(sales(content, where={"Sheet": "Both"})) == {"Tea": 112}


@pytest.mark.parametrize(
    ("content", "column"),
    [
        (daily("date,store,item,qty", "{d},North,Tea,2", "{d},South,Tea,5"), "store"),
        (daily("Standort,Datum,Tea", "North,{d},2", "South,{d},5"), "Standort"),
        (workbook(North=month(DAYS), South=month(DAYS, row="{d},Tea,5")), "Sheet"),
    ],
    ids=["stacked", "side by side", "sheets"],
)
def test_an_order_asks_which_branch(sales, ordered, content, column):
    assert totals(sales(content)) == {"Tea": 196}
    with pytest.raises(TwoItemError, match=r"'North' and 'South'.*where=.*all_branches="):
        ordered(content, "Tea")
    assert ordered(content, "Tea", where={column: "South"}) == {"Tea": 5}
    assert ordered(content, "Tea", all_branches=True) == {"Tea": 7}


@pytest.mark.parametrize(
    "file",
    [
        ("date,Which,item,qty", "{d},Left,Tea,2", "{d},Right,Tea,5"),
        ("date,Which,item,qty,price", "{d},Left,Tea,1,2", "{d},Left,Tea,1,2", "{d},Right,Tea,5,3"),
    ],
    ids=["a total for each", "a price for each"],
)
def test_an_order_asks_about_an_unknown_column_that_may_be_a_branch_or_a_size(sales, ordered, file):
    content = daily(*file)
    assert totals(sales(content)) == {"Tea": 196}
    with pytest.raises(TwoItemError, match=r"'Which'.*variant=.*where=.*all_branches=") as asked:
        ordered(content, "Tea")
    assert "Left" not in str(asked.value)
    assert ordered(content, "Tea - Left", variant="Which") == {"Tea - Left": 2}
    assert ordered(content, "Tea", all_branches=True) == {"Tea": 7}


def test_an_unknown_column_that_settles_nothing_is_not_asked_about(ordered):
    rows = "{d},Left,Tea,1,2", "{d},Left,Tea,1,2", "{d},Right,Tea,5,2"
    assert ordered(daily("date,Which,item,qty,price", *rows), "Tea") == {"Tea": 7}


@pytest.mark.parametrize(
    ("column", "other"), [("country", "France"), ("payment", "Cash"), ("channel", "Web"), ("location", "")]
)
def test_one_shop_is_not_asked(ordered, column, other):
    assert ordered(daily(f"date,{column},item,qty", "{d},A,Tea,2", f"{{d}},{other},Tea,5"), "Tea") == {"Tea": 7}


def sized(column, small="Small", large="Large", none=""):
    rows = f"{{d}},Milk,{small},20", f"{{d}},Milk,{large},5", f"{{d}},Jam,{none},1"
    return daily(f"Date,Item,{column},Qty", *rows)


@pytest.mark.parametrize(
    "content",
    [
        sized("Price Point Name", none="Regular"),
        sized("Größe"),
        sized("Variant title", none="Default Title"),
        sized("Option1 Name,Option1 Value", "Size,Small", "Size,Large", ","),
        sized("Buyer,Variations", 'Al,"Size:Small,Personalization:For Al, Age: 5"', "Bo,Size:Large", "Cy,Name:Cy"),
        workbook(Sales=sized("Size")),
    ],
    ids=["Square", "German", "variant", "option", "Etsy", "workbook"],
)
def test_each_size_is_an_item(sales, content):
    assert totals(sales(content)) == {"Milk - Small": 560, "Milk - Large": 140, "Jam": 28}
    assert totals(sales(content, variant="")) == {"Milk": 700, "Jam": 28}


@pytest.mark.parametrize(
    "content",
    [
        sized("Party size", 2, 4, 2),
        sized("Size", "1 l", "1 l", "Jar"),
        sized("Store,Size", "North,Small", "South,Large", "North,Small"),
        sized("Shift", "M", "L", "M"),
    ],
    ids=["of a party", "one for each item", "of the store", "two letters"],
)
def test_other_sizes_are_no_variants(sales, content):
    assert totals(sales(content)) == {"Milk": 700, "Jam": 28}


@pytest.mark.parametrize("content", [sized("Cup size"), sized("Size", 38, 39)], ids=["of a cup", "numbers"])
def test_a_size_in_doubt_is_asked_about(sales, content):
    with pytest.raises(TwoItemError, match="variant="):
        sales(content)


@pytest.mark.parametrize(
    ("column", "cells"),
    [
        ("Type", ("Small", "Large")),
        ("Cup", ("Small", "Large")),
        ("item_meta", ('"pa_size=Small,_reduced_stock=20"', "Size: Large | Gift note: For Al", "Name: Bo")),
    ],
)
def test_sizes_under_a_name_that_does_not_say_so_are_asked_about(sales, ordered, column, cells):
    content = sized(column, *cells)
    with pytest.raises(TwoItemError, match=f"'{column}' may be an item's size.*variant="):
        sales(content)
    assert totals(sales(content, variant=column)) == {"Milk - Small": 560, "Milk - Large": 140, "Jam": 28}
    assert ordered(content, "Milk", variant="") == {"Milk": 25}


@pytest.mark.parametrize(
    "meta",
    [
        "Size: Large\nGift message: For Mary",
        "Size: Large - Recipient: Mary",
        "size=Large,note=Hi, size: ring Mary",
        "Size=Large,Name to print in colour=Mary",
        '{{""pa_size"":""Large"",""to"":""Mary""}}',
    ],
)
def test_only_the_size_of_a_lines_meta_gets_into_its_name(sales, meta):
    content = sized("item_meta", "pa_weight=Small", f'"{meta}"')
    assert set(totals(sales(content, variant="item_meta"))) == {"Milk - Small", "Milk - Large", "Jam"}


def test_the_item_table_settles_a_name(ordered):
    assert ordered(sized("Variation", none="Regular"), "Jam - Regular") == {"Jam - Regular": 1}
    assert ordered(sized("Size", "Small", "Small"), "Milk - Small") == {"Milk - Small": 25}
    with pytest.raises(TwoItemError, match=r"lists 'Milk'.*variant="):
        ordered(sized("Size"), "Milk")
    assert ordered(sized("Size"), "Milk", variant="") == {"Milk": 25}


@pytest.mark.parametrize(
    "columns",
    [
        *("Gross price,Net price", "Bruttopreis,Nettopreis", "Price incl. VAT,Price excl. VAT", "Prix TTC,Prix HT"),
        *("Preis inkl. MwSt.,Preis exkl. MwSt.", "Price,Price excl. 20% VAT", "Prix,Prix hors taxes"),
    ],
)
def test_the_price_is_the_one_without_tax(sales, columns):
    assert sales(daily(f"date,item,qty,{columns}", "{d},Tea,2,2.40,2.00")).attrs["prices"] == {"Tea": 2}


@pytest.mark.parametrize(
    "cells", ["2.40,0.80,4.00", "2.00,0.80,4.80", "2.00,0.80,19.00"], ids=["less tax", "plus tax", "of the order"]
)
def test_a_bare_price_gives_way_to_a_lower_net_total(sales, cells):
    assert sales(daily("date,item,qty,Price,VAT,Net total", f"{{d}},Tea,2,{cells}")).attrs["prices"] == {"Tea": 2}


def test_a_total_that_is_net_only_of_discounts_does_not_lower_the_price(sales):
    assert sales(daily("date,item,qty,Price,Discount,Net total", "{d},Tea,2,2.00,0.50,3.50")).attrs["prices"] == {
        "Tea": 2
    }


def test_a_listed_item_called_total_is_kept_if_it_is_too_small_to_be_one(ordered):
    assert ordered(daily("date,item,qty", "{d},Tea,5", "{d},Total,2"), "Total") == {"Total": 2}
    assert ordered(daily("date,item,qty", "{d},Tea,5", "{d},Total,7"), "Tea", "Total") == {"Tea": 5}


def test_a_listed_item_is_no_charge(sales, ordered):
    content = daily("date,item,qty", "{d},Tea,2", "{d},Porto,1", "{d},Shipping,1")
    assert totals(sales(content)) == {"Tea": 56}
    assert ordered(content, "Tea", "Porto") == {"Tea": 2, "Porto": 1}


BASKET = '"2× Tea, 1× Jam"'
TWO_AND_ONE = {
    "labels with units": ("Date,Type,Item,Qty", "{d},Order,Tea,2", "{d},Order,Jam,1", "{d},Shipping label,Tea,2"),
    "one item a basket": ("Datum,Bestellung #,Produkt(e)", "{d},{n},2× Tea", "{d},9{n},1× Jam"),
    "a basket's lines": ("Date,Order,Items", '{d},{n},"2 x Tea\n1 x Jam"'),
    "counts last": ("Date,Order,Items", "{d},{n},Tea x 2 + Jam x 1"),
    "refunded in French": ("Date,Produit,Quantité,Quantité remboursée", "{d},Tea,3,1", "{d},Jam,1,0"),
    "failed in Italian": ("Data,Stato,Prodotto,Quantità", "{d},Pagato,Tea,2", "{d},Fallito,Tea,9", "{d},Pagato,Jam,1"),
    "a group for each item": ("Date,Product type,Title,Qty", "{d},Drink,Tea,2", "{d},Food,Jam,1"),
    "two shifts": ("Date,Shift,Tea,Jam", "{d},1,2,0", "{d},2,0,1"),
    "two rows a day": ("Date,Tea,Jam", "{d},2,0", "{d},0,1"),
    "refunded units": (
        "order_id,order_date,item_name,item_quantity,item_refunded_qty",
        "{n},{d},Tea,3,-1",
        "{n},{d},Jam,1,0",
    ),
    "returned units": ("Date,Product,Qty,Qty returned", "{d},Tea,3,1", "{d},Jam,1,"),
    "expired": ("Date,Financial Status,Item,Qty", "{d},paid,Tea,2", "{d},expired,Tea,9", "{d},paid,Jam,1"),
    "money refund": (
        "Date,Order #,Product(s),Items sold,Net Sales",
        "{d},{n}," + BASKET + ",3,9",
        "{d},{n}," + BASKET + ",0,-2",
    ),
    "goods refund": ("Date,Order #,Product(s),Items sold", *["{d},{n}," + BASKET + f",{k}" for k in (3, 3, -3)]),
    "German": (
        "Datum,Bestellung #,Status,Produkt(e),Verkaufte Artikel,Nettoumsatz",
        "{d},{n},completed," + BASKET + ",3,9",
    ),
    "French": ("Date,Commande,Produits,Articles vendus", '{d},{n},"2 x Tea, 1 x Jam",3'),
    "German lines": (
        "Bestellnummer,Bestellstatus,Bestelldatum,Artikel #,Artikelname,Menge",
        "{n},Abgeschlossen,{d},1,Tea,2",
        "{n},Abgeschlossen,{d},2,Jam,1",
        "9{n},Storniert,{d},1,Jam,1",
    ),
    "payouts": (
        "Date,Type,Order number,Item title,Quantity",
        "{d},Order,{n},Tea,2",
        "{d},Order,{n},Jam,1",
        "{d},Payout,--,--,--",
        "{d},Shipping label,{n},Old lamp,--",
    ),
    "category": ("line/date,line/product_categ_name,line/name,line/qty", "{d},Food,Tea,2", "{d},Food,Jam,1"),
    "German category": ("Datum,Artikelgruppe,Bezeichnung,Menge", "{d},Food,Tea,2", "{d},Food,Jam,1"),
    "weather": ("Date,Tea,max_temp,Jam,is_holiday,Rainfall (mm),Feiertag,feels like temp", "{d},2,{n},1,0,3,1,{n}.5"),
}


@pytest.mark.parametrize("file", TWO_AND_ONE.values(), ids=TWO_AND_ONE)
def test_only_goods_that_stayed_sold_count(sales, file):
    assert totals(sales(daily(*file))) == {"Tea": 56, "Jam": 28}


@pytest.mark.parametrize(
    ("file", "names"),
    [
        (
            ("order_id,order_date,line_items", r"{n},{d},name:Tea \| Green|quantity:1;name:Tea \| Black|quantity:1"),
            ["Tea | Black", "Tea | Green"],
        ),
        (("order_id,order_date,line_items", "{n},{d},name:Tea | Green|sku:|quantity:1"), ["Tea | Green"]),
        (("Date,Item,Qty", "{d},Eggs x 6,2", "{d},Eggs x 12,1"), ["Eggs x 12", "Eggs x 6"]),
        (("Date,Rain jacket,Holiday cake", "{d},2,1"), ["Holiday cake", "Rain jacket"]),
        (("Date,Item,Qty", "{d},4 x AA,2", "{d},2 x AAA,1"), ["2 x AAA", "4 x AA"]),
    ],
)
def test_items_keep_their_whole_names(sales, file, names):
    assert list(totals(sales(daily(*file)))) == names


def test_baskets_among_other_cells_do_not_become_items(sales):
    with pytest.raises(TwoItemError, match="row 3, column Items: no items"):
        sales(daily("Date,Items", "{d}," + BASKET, "{d},Voucher"))


def test_numbers_that_label_the_rows_are_asked_about(sales):
    content = daily("Datum,Warengruppe,Menge", "{d},1,12", "{d},2,22")
    with pytest.raises(TwoItemError, match="'Warengruppe' may number the items"):
        sales(content)
    assert totals(sales(content, item="Warengruppe")) == {"1": 336, "2": 616}
