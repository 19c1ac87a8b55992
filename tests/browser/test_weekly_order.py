"""A shopkeeper's two weeks, with a real table editor, a real browser's storage and real downloads."""

from datetime import date, timedelta

from click.testing import CliRunner
from playwright.sync_api import expect

from tests.browser.test_pages import assert_accessible
from tests.samples import records
from tests.shop.sales.reading.exports import MARK, export
from twoitem.cli import main
from twoitem.shop.tables import read_upload

STORED = "JSON.stringify(localStorage)"


def test_a_week_later_only_the_stock_is_typed_and_the_command_line_agrees(visit, tmp_path):
    today = date.today()
    last_week = today - timedelta(7)
    app = visit("order")
    app.upload("orders.csv", export("Shopify", last_week - timedelta(1)))
    app.expand("Today's date")
    app.set_date("Today", last_week)
    # Each cost makes the order above the table longer, and none may be lost to that.
    app.type_in_table(0, 0, 1, "2", "1,5", "1.25")
    first = records(app.download("CSV", "Order sheet"))
    assert sorted(row["Unit cost"] for row in first) == ["", "1.25", "1.50", "2.00"]
    with app.page.expect_download() as saved:
        app.click("Mark as placed")
    assert len(read_upload(saved.value.path().read_bytes(), "shop.xlsx").placed) == 3
    app.shows("Placed, for")
    assert_accessible(app)
    stored = app.page.evaluate(STORED)
    assert "1,5" in stored and MARK not in stored and "?" not in app.page.url

    app.open_new_tab()
    app.go("order").shows("Your shop of 3 items is here")
    assert app.page.evaluate(STORED) == stored
    (tmp_path / "orders.csv").write_bytes(export("Shopify", today - timedelta(1), days=35))
    app.upload("orders.csv", (tmp_path / "orders.csv").read_bytes())
    app.shows("The stock of 3 items is an estimate")
    app.type_in_table(0, 0, 6, "0", "9", "500")
    sheet = app.download("CSV", "Order sheet")
    assert len(records(sheet)) == 3
    (tmp_path / "shop.xlsx").write_bytes(app.download("Save as a workbook", "My shop"))
    files = [str(tmp_path / name) for name in ("orders.csv", "shop.xlsx", "sheet.csv")]
    CliRunner().invoke(main, ["order", files[0], "--items", files[1], "--sheet", "--output", files[2]])
    assert (tmp_path / "sheet.csv").read_bytes() == sheet

    for button in ("My shop", "Forget my shop", "Yes, forget it"):
        app.click(button)
    expect(app.main).to_contain_text("Bring your sales")
    assert "twoitem shop" not in app.page.evaluate(STORED)
