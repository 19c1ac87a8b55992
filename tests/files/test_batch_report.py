"""A solved batch, as the Batch page keeps it."""

from twoitem.files.batch.columns import batch_rows
from twoitem.files.batch.report import solve_table
from twoitem.files.export import csv_bytes
from twoitem.files.table import ReadOptions
from twoitem.model.presets import EXAMPLE_1


def test_each_place_gives_back_its_own_scenario_and_rows(monkeypatch):
    monkeypatch.setattr("twoitem.files.batch.report._BLOCK", 3)
    scenarios = [EXAMPLE_1.replace({"name": name}) for name in "ABCDE"]
    report = solve_table(csv_bytes(batch_rows(scenarios)), "x", ReadOptions(), "exact", lambda *_: None)
    found = [(scenario, rows[0][0]) for scenario, _, rows in report.solved([1, 2, 4])]
    assert found == [(scenarios[1], "B"), (scenarios[2], "C"), (scenarios[4], "E")]
    assert "".join(row[0] for row in report.rows()) == "scenarioAABBCCDDEE"
