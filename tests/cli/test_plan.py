"""``twoitem plan``."""

import json
from datetime import date, datetime
from pathlib import Path

import openpyxl
from click.testing import CliRunner

import twoitem
from tests.samples import GROCER, records
from twoitem.cli import main
from twoitem.files.batch.columns import batch_rows
from twoitem.files.export import csv_bytes


def plan(*arguments):
    return CliRunner().invoke(main, ["plan", *arguments], catch_exceptions=False)


def test_a_plan_in_every_format():
    assert "Mon 4 Jan" in plan("grocer.json").stdout
    rows = records(plan("grocer.json", "--horizon", "14", "--format", "csv").stdout_bytes)
    expected = twoitem.plan(GROCER.replace({"plan.horizon": 14}))
    assert [(row["date"], int(row["packs"])) for row in rows] == list(
        expected.deliveries[["date", "packs"]].itertuples(index=False)
    )
    assert (
        json.loads(plan("grocer.json", "--horizon", "14", "--format", "json").stdout)[0]["total_cost"]
        == expected.total_cost
    )
    plan("grocer.json", "--output", "orders.xlsx")
    assert openpyxl.load_workbook("orders.xlsx").active["E2"].value == datetime(2027, 1, 2)


def test_a_batch_is_planned_beside_an_impossible_plan():
    impossible = GROCER.replace({"name": "Mondays", "plan.weekdays": ["mon"]})
    Path("shops.csv").write_bytes(csv_bytes(batch_rows([impossible, GROCER])))
    result = plan("shops.csv", "example1.json", "--format", "csv")
    rows = records(result.stdout_bytes)
    assert (result.exit_code, {row["scenario"] for row in rows}) == (1, {GROCER.name, "Example 1"})
    assert (rows[-1]["date"], rows[-1]["packs"]) == ("", "")
    assert "row 2, column max_period (scenario 'Mondays'): Strawberries keeps for 5 days" in result.stderr
    assert "Example 1: No plan length is set" in result.stderr
    assert plan("example1.json", "--horizon", "-1").exit_code == 2


def test_passed_order_dates_are_told_in_every_format_and_the_start_can_move(monkeypatch):
    monkeypatch.setattr("twoitem.shop.plan.plan_sentences.today", lambda: date(2027, 1, 3))
    table = plan("grocer.json").stdout
    assert ("Sat 2 Jan (passed)" in table, "nothing out of stock" in table) == (True, False)
    assert "Saturday 2 January, has passed" in plan("grocer.json", "--format", "csv").stderr
    moved = plan("grocer.json", "--start", "2027-01-08", "--fixed-interval")
    assert "passed" not in moved.output
    assert "24 days from Friday 8 January 2027" in moved.stdout
    assert "the best fixed schedule" in moved.stdout
