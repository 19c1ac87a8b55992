"""Every command's output, when it cannot be written or is cut short."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from tests.samples import ROOT
from twoitem.cli import main

ORDER = "order generated-sales.csv --items generated-items.csv --today 2027-01-04"
FIT = "fit generated-sales.csv --scenario grocer.json --ahead 3"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="It needs /dev/full, named pipes and signals.")


def start(command):
    line = f"exec '{sys.executable}' -m twoitem {command}"
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.Popen(line, shell=True, stderr=subprocess.PIPE, text=True, env=environment)


@linux_only
@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("solve example1.json >/dev/full", "No space left on device"),
        (f"{ORDER} >/dev/full", "No space left on device"),
        ("--help >/dev/full", "No space left on device"),
        ("app >/dev/full", "No space left on device"),
        ("price loss-leader.json >&-", "it is closed"),
    ],
)
def test_a_full_or_closed_standard_output_gets_one_message(command, cause):
    with start(command) as process:
        *notes, last = process.communicate()[1].splitlines()
    assert (process.returncode, [note for note in notes if not note.startswith("Note")]) == (1, [])
    assert last.startswith(f"Error: cannot write to standard output ({cause}).")


@pytest.mark.parametrize("command", ["solve example1.json", "price loss-leader.json", "plan grocer.json", ORDER, FIT])
def test_a_read_only_file_is_not_replaced(command):
    Path("out.json").write_text("old")
    Path("out.json").chmod(0o444)
    result = CliRunner().invoke(main, [*command.split(), "--output", "out.json"], catch_exceptions=False)
    assert (result.exit_code, Path("out.json").read_text()) == (1, "old")
    assert "out.json: this file is read-only" in result.stderr


@linux_only
def test_sigterm_leaves_the_old_file_and_no_temporary_one():
    os.mkfifo("slow.json")
    Path("out.csv").write_text("old")
    before = set(Path().iterdir())
    # The pipe opens once the command, with its first result in hand, has come to read it.
    with start("solve example1.json slow.json --output out.csv") as process, open("slow.json", "w"):
        assert set(Path().iterdir()) > before
        process.terminate()
        assert process.communicate()[1] == ""
    assert process.returncode == 128 + signal.SIGTERM
    assert (set(Path().iterdir()), Path("out.csv").read_text()) == (before, "old")
