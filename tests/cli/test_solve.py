"""The command line."""

import json
import shutil
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import twoitem
from tests.samples import EXAMPLES, GROCER, named, records
from twoitem import save_scenario
from twoitem.cli import main
from twoitem.files.batch_columns import batch_rows
from twoitem.files.export import csv_bytes


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def solve(*arguments):
    return CliRunner().invoke(main, ["solve", *arguments], catch_exceptions=False)


def test_the_table_says_which_answer_it_is():
    assert "exact optimum\n  Cost rate π 1141.24" in solve("example2.json").stdout
    assert "just over 0.4 years" in solve("example2.json").stdout
    assert "paper's procedure\n  Cost rate π 1162.88" in solve("example2.json", "--method", "paper").stdout


def test_csv_has_one_header_for_many_files():
    rows = records(solve("example1.json", "batch.csv", "--format", "csv").stdout_bytes)
    assert [row["just_over"] for row in rows] == ["false"] * 4 + ["true", "false"]


def test_json():
    (policy,) = json.loads(solve("example2.json", "--format", "json").stdout)
    assert (policy["cost_rate"], policy["items"][0]["just_over"]) == (pytest.approx(1141.2378187), True)


def test_the_output_ending_picks_the_format():
    assert solve("batch.csv", "--output", "out.xlsx").stdout == ""
    assert openpyxl.load_workbook("out.xlsx").active["O2"].value == pytest.approx(1155.1778262)


def test_good_files_are_solved_beside_bad_ones():
    Path("bad.json").write_text(Path("example1.json").read_text().replace("500", "-5"))
    Path("bad.csv").write_text(Path("batch.csv").read_text().replace("8,9,10", "8,x,10"))
    result = solve("bad.json", "missing.json", "bad.csv", "example1.json", "--format", "csv")
    assert result.exit_code == 1
    assert [row["scenario"] for row in records(result.stdout_bytes)[::2]] == ["Example 2", "Example 1"]
    assert "bad.json: ordering_cost: Ordering cost cannot be -5. Use a number above 0." in result.stderr
    assert "missing.json: cannot read it" in result.stderr
    assert "bad.csv: row 2, column rate_2" in result.stderr


def test_a_failed_write_leaves_the_old_file_whole(monkeypatch):
    def fill_the_disk(rows, file):
        file.write(b"scenario,")
        raise OSError(28, "No space left on device")

    Path("out.csv").write_text("old")
    before = set(Path().iterdir())
    monkeypatch.setattr("twoitem.files.export.write_csv_for_excel", fill_the_disk)
    result = solve("example1.json", "--output", "out.csv")
    assert (result.exit_code, Path("out.csv").read_text(), set(Path().iterdir())) == (1, "old", before)
    assert "No space left" in result.stderr


def test_an_input_is_never_overwritten():
    assert solve("batch.csv", "--output", "batch.csv").exit_code == 2
    assert Path("batch.csv").read_bytes() == (EXAMPLES / "batch.csv").read_bytes()


def test_names_cannot_steer_the_terminal():
    save_scenario(named("\x1b[2Jclear"), "names.json")
    assert b"\x1b" not in solve("names.json").stdout_bytes


def plan(*arguments):
    return CliRunner().invoke(main, ["plan", *arguments], catch_exceptions=False)


def test_a_plan_in_every_format():
    assert "to arrive on Monday 4 January" in plan("grocer.json").stdout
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
    assert "Example 1: No horizon is set" in result.stderr
    assert plan("example1.json", "--horizon", "-1").exit_code == 2


def test_the_version():
    assert CliRunner().invoke(main, ["--version"]).stdout == f"twoitem, version {twoitem.__version__}\n"


def test_a_remedy_names_its_flag():
    Path("old.csv").write_bytes(Path("batch.csv").read_text().replace("Camera", "Caméra").encode("cp1252"))
    assert "choose its encoding (--encoding)." in solve("old.csv").stderr
