"""``twoitem price``."""

import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

from tests.samples import records
from twoitem import save_scenario
from twoitem.cli import main
from twoitem.files.batch.columns import batch_rows
from twoitem.files.export import csv_bytes
from twoitem.model.presets import EXAMPLE_1, LOSS_LEADER

BELOW_COST = LOSS_LEADER.replace({"name": "=Below cost", "items.1.attach_rate": 6})


def price(*arguments):
    return CliRunner().invoke(main, ["price", *arguments], catch_exceptions=False)


def test_the_table_gives_the_answer_and_notes_go_to_standard_error():
    save_scenario(BELOW_COST, "below.json")
    result = price("loss-leader.json", "below.json")
    assert "Sell Item 1 at 13.29 and Item 2 at 12.86, and order every 0.29 years." in result.stdout
    assert "Item 1 sells 8.00 below its cost" in result.stdout
    assert result.stderr.strip().startswith("Note: =Below cost: Item 1: the price is the lowest allowed.")
    assert result.exit_code == 0


def test_a_batchs_good_scenarios_are_priced_beside_a_bad_one():
    Path("table.csv").write_bytes(csv_bytes(batch_rows([LOSS_LEADER, EXAMPLE_1, BELOW_COST.replace({"name": "Six"})])))
    result = price("table.csv", "--format", "csv")
    rows = records(result.stdout_bytes)
    assert " ".join(rows[0]) == (
        "scenario item price selling_period just_over at_limit order_quantity units_sold profit_rate time_unit "
        "price_flag item_profit_rate holding_rate"
    )
    assert [float(row["price"]) for row in rows] == pytest.approx([13.290, 12.864, 2, 12.681], abs=1e-3)
    assert [float(row["profit_rate"]) for row in rows[::2]] == pytest.approx([9238.16, 30871.58], abs=0.01)
    assert [row["price_flag"] for row in rows] == ["", "", "lowest", ""]
    assert all(float(row["order_quantity"]) > float(row["units_sold"]) > 100 for row in rows)
    assert "Item 2 has no price" in result.stderr
    assert result.exit_code == 1


def test_an_unreadable_price_in_a_batch_is_a_fault():
    header, lead, companion = map(list, batch_rows([LOSS_LEADER]))
    lead[header.index("elasticity")] = "high"
    Path("table.csv").write_bytes(csv_bytes([header, lead, companion]))
    result = price("table.csv")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "elasticity" in result.stderr


def test_json_and_xlsx():
    save_scenario(BELOW_COST, "below.json")
    (record,) = json.loads(price("below.json", "--format", "json").stdout)
    assert record["selling_period"] == pytest.approx(0.1786, abs=1e-4)
    assert (record["items"][0]["price"], record["items"][0]["price_flag"]) == (2, "lowest")
    price("below.json", "--output", "prices.xlsx")
    name, _, lead_price, *_ = openpyxl.load_workbook("prices.xlsx").active[2]
    assert (name.value, name.data_type, lead_price.value) == ("=Below cost", "s", 2)
