"""The menus of files."""

import pytest

from benchmarks.batch import catalogue
from tests.samples import records
from tests.ui.driver import Session
from twoitem.files.export import csv_bytes
from twoitem.model.presets import EXAMPLE_2


def test_the_policy_has_every_digit_and_its_flags():
    lead, _ = records(Session("policy", EXAMPLE_2).download("Exact optimum (CSV)"))
    assert (float(lead["cost_rate"]), lead["just_over"]) == (pytest.approx(1141.24, abs=0.005), "true")


def test_a_large_download_is_a_job():
    user = Session("batch")
    user.upload("many.csv", csv_bytes(catalogue(2600)))
    user.shows("Solved 2,600")
    user.open_menu()
    user.click("Policies (XLSX)")
    assert user.download("is ready").startswith(b"PK")
