"""Each of a shop's files, given in the place of another, is refused by name."""

import pytest
from click.testing import CliRunner

import twoitem
from tests.samples import DATA, ROOT
from twoitem.cli import main
from twoitem.errors import TwoItemError
from twoitem.shop.tables import read_upload, tables_from

GOOD = {kind: ROOT / "examples" / f"generated-{kind}.csv" for kind in ("sales", "items", "stock", "events")}
DAYS = [f"2026-12-{day}" for day in range(10, 20)]
SALES = {
    "totals": "date,item,quantity\n" + "".join(f"{day},Cream,4\n" for day in DAYS),
    "one day": "Date,Receipt,Item,Qty\n2026-12-10,1,Cream,1\n2026-12-10,2,Bread,1\n2026-12-10,3,Cream,2\n",
    "costs": "Date,Item,Qty,Cost,Price\n" + "".join(f"{day},Cream,4,1,2\n" for day in DAYS),
    "delivered": "Customer,Item,Qty,Delivery date\n" + "".join(f"A,Cream,4,{day}\n" for day in DAYS),
    "till": GOOD["sales"].read_text(encoding="utf-8"),
}


def order(**files):
    return twoitem.order(**(GOOD | files), today="2027-01-04")


@pytest.mark.parametrize(("kind", "place"), [(kind, place) for kind in GOOD for place in GOOD if kind != place])
def test_no_file_passes_for_another(kind, place):
    with pytest.raises(TwoItemError, match=GOOD[kind].name):
        order(**{place: GOOD[kind]})


@pytest.mark.parametrize("name", SALES)
def test_sales_are_no_table(name, tmp_path):
    (path := tmp_path / "till.csv").write_text(SALES[name], encoding="utf-8")
    for place in ("items", "stock", "events"):
        with pytest.raises(TwoItemError, match=r"looks like sales|needs the column|header"):
            order(**{place: path})
    with pytest.raises(TwoItemError, match="looks like sales"):
        read_upload(path.read_bytes(), path.name)


def test_two_days_of_sales_are_not_guessed_to_be_stock():
    with pytest.raises(TwoItemError, match="name its dates delivery_date"):
        read_upload(b"Date,Item,Qty\n2026-12-01,Milk,4\n2026-12-02,Milk,6\n", "till.csv")


def test_pasted_days_of_sales_are_not_items():
    with pytest.raises(TwoItemError, match="looks like sales"):
        read_upload("".join(f"{day}\t3\t4\n" for day in DAYS).encode(), "The pasted text", pasted=True)


@pytest.mark.parametrize(
    "written",
    [
        "Item,Cost,Price,Quantity,Created at\nMilk,1,2,5,2026-12-01\nJam,1,2,7,2026-12-09\n",
        "SKU,Item Name,Price,Default Unit Cost,Current Quantity\n1001,Milk,2,1,5\n1002,Jam,2,1,7\n",
    ],
)
def test_a_list_of_items_is_no_sales_file_though_it_has_dates_or_rising_numbers(written, tmp_path):
    (path := tmp_path / "list.csv").write_text(written, encoding="utf-8")
    with pytest.raises(TwoItemError, match="looks like a list of items"):
        twoitem.read_sales(path)


def test_a_workbook_and_an_order_sheet_are_no_sales_files(tmp_path):
    order().lines.to_csv(tmp_path / "order.csv", index=False)
    for path in (tmp_path / "order.csv", DATA / "format1" / "shop.xlsx"):
        with pytest.raises(TwoItemError, match="not sales"):
            twoitem.read_sales(path)


def test_the_command_names_the_flag_that_overrules_it():
    refused = CliRunner().invoke(main, ["order", str(GOOD["stock"]), "--items", str(GOOD["items"])])
    assert refused.exit_code == 1
    assert "a table of stock" in refused.output and "--time" in refused.output
    assert len(twoitem.read_sales(GOOD["stock"], time="delivery_date"))


def test_tables_that_only_resemble_sales_are_read(tmp_path):
    (items := tmp_path / "items.csv").write_text("Item,Cost,Price,Last sold\nMilk,1,2,2026-12-01\nJam,1,2,2026-12-09\n")
    (stock := tmp_path / "stock.csv").write_text("Item,Qty,Date\nMilk,4,2026-12-01\nMilk,6,2026-12-03\n")
    tables = tables_from(items, stock)
    assert (len(tables.items), len(tables.stock)) == (2, 2)
    assert len(read_upload(SALES["totals"].replace("date", "delivery_date").encode(), "lots.csv").stock) == 10
