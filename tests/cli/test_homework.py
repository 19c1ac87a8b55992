"""``twoitem homework`` and ``twoitem mark``."""

import json
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from click.testing import CliRunner

from twoitem.cli import main

CLASS = "generated-class.csv"


def run(*arguments, secret="green kettle winter"):
    return CliRunner().invoke(main, [*arguments, "--kind", "rising costs", "--secret", secret])


@pytest.fixture
def key():
    assert run("homework", CLASS, "--output", "homework.zip").exit_code == 0
    return pd.read_csv(zipfile.ZipFile("homework.zip").open("key.csv"), dtype=str)


def test_the_key_earns_full_marks_in_every_format(key):
    key.to_csv("answers.csv", index=False)
    mark = ("mark", "answers.csv", "--students", CLASS)
    result = run(*mark)
    assert result.stdout.count(": 2 of 2") == len(key) == 6
    assert "6 of 6 students answered" in result.stderr
    assert [row["score"] for row in json.loads(run(*mark, "--format", "json").stdout)] == [2] * 6
    for name, read in (("marks.csv", pd.read_csv), ("marks.xlsx", pd.read_excel)):
        assert run(*mark, "--output", name).exit_code == 0
        assert read(name, dtype=str)[["ID", "score"]].to_numpy().tolist() == [[each, "2"] for each in key["ID"]]


def test_the_question_about_a_column_shows_its_flag(key):
    key.rename(columns={"period_1": "Response 1"}).to_csv("answers.csv", index=False)
    result = run("mark", "answers.csv", "--students", CLASS)
    assert (result.exit_code, '--column "T1=HEADER"' in result.stderr) == (1, True)
    assert "--columns" not in result.stderr
    assert run("mark", "answers.csv", "--students", CLASS, "--column", "T1=Response 1").stdout.count("2 of 2") == 6


def test_a_refusal_writes_no_file_and_replaces_no_input():
    result = run("homework", CLASS, "--output", "homework.zip", secret="")
    assert (result.exit_code, "secret is empty" in result.stderr, Path("homework.zip").exists()) == (1, True, False)
    assert run("homework", CLASS, "--output", CLASS).exit_code == 2
    assert run("mark", "generated-answers.csv", "--students", CLASS, "--output", CLASS).exit_code == 2
