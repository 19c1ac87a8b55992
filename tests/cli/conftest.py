"""Every test of the command line runs in a copy of the examples."""

import shutil

import pytest

from tests.samples import EXAMPLES


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
