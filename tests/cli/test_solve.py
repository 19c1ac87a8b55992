"""``twoitem solve``, and what it shares with the other commands."""

import json
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner

import twoitem
from tests.samples import EXAMPLES, named, records
from twoitem import save_scenario
from twoitem.cli import main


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


def test_the_version():
    assert CliRunner().invoke(main, ["--version"]).stdout == f"twoitem, version {twoitem.__version__}\n"


def test_a_remedy_names_its_flag():
    Path("old.csv").write_bytes(Path("batch.csv").read_text().replace("Camera", "Caméra").encode("cp1252"))
    assert "choose its encoding (--encoding)." in solve("old.csv").stderr


def test_a_stock_effect_gets_one_note_and_is_refused_by_what_cannot_use_it():
    assert solve("prices.csv", "prices.csv").stderr.count("burden. For the profit, use twoitem price.") == 1
    assert "burden" not in solve("batch.csv").output
    for command in (["solve", "--method", "paper"], ["plan"]):
        result = CliRunner().invoke(main, [*command, "prices.csv"])
        assert (result.exit_code, "Many extra sales" in result.stdout) == (1, True)
        assert "row 6, column stock_effect" in result.stderr


@pytest.mark.parametrize("command", [["solve"], ["price"], ["plan", "--horizon", "1"]])
def test_an_unknown_header_is_matched_with_a_flag(command):
    header = "SKU,Demande,Ordering cost,Unit cost,Holding cost (% a year),Price,Step"
    Path("liste.csv").write_text(f"{header}\nVis,1200,60,40,25,50,0.1\n")
    refused = CliRunner().invoke(main, [*command, "liste.csv"])
    assert refused.exit_code == 1
    assert all(words in refused.stderr for words in ("needs the column demand", "'SKU', 'Demande'", "--column demand="))
    found = CliRunner().invoke(
        main, [*command, "liste.csv", "--format", "csv", "--column", "demand (per year)=Demande"]
    )
    row = records(found.stdout_bytes)[0]
    assert float(row.get("order_quantity") or row["quantity"]) == pytest.approx(120)
    assert "has no =" in CliRunner().invoke(main, [*command, "liste.csv", "--column", "Demande"]).stderr
