"""The package as installed outside the checkout, from a wheel and from a git URL."""

import os
import shutil
import subprocess
import sys

from playwright.sync_api import expect

from benchmarks.dashboard import serve
from tests.samples import EXAMPLES, ROOT

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


def wheel(folder):
    subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", folder, ROOT], check=True)
    return next(folder.glob("*.whl"))


def git_url(folder):
    source = folder / "source"
    shutil.copytree(
        ROOT, source, ignore=shutil.ignore_patterns(".git", ".venv*", ".*_cache", ".hypothesis", "__pycache__")
    )
    git = ["git", "-C", source, "-c", "user.name=twoitem", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Snapshot"]):
        subprocess.run([*git, *command], check=True)
    return f"git+{source.as_uri()}"


def package_files(site):
    return {path.relative_to(site): path.read_bytes() for path in (site / "twoitem").rglob("*") if path.is_file()}


def test_both_commands_run_outside_the_checkout(visit, tmp_path, monkeypatch):
    site, from_git = tmp_path / "site", tmp_path / "from-git"
    for target, source in ((site, wheel), (from_git, git_url)):
        subprocess.run([*PIP, "install", *OFFLINE, "--no-compile", "--target", target, source(tmp_path)], check=True)
    assert package_files(from_git) == package_files(site)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
    command = [sys.executable, str(site / "bin" / "twoitem")]

    def output(*arguments):
        return subprocess.check_output(arguments, cwd=tmp_path, encoding="utf-8")

    assert output(sys.executable, "-c", "import twoitem; print(twoitem.__file__)").startswith(str(site))
    assert "1155.18" in output(*command, "solve", EXAMPLES / "example1.json")
    with serve([*command, "app"], tmp_path) as server:
        # The first visit to a new server takes the path that skips app.py.
        app = visit("policy", server=server)
        app.shows("1155.18")
        expect(app.page.get_by_text("Page not found")).to_have_count(0)
        expect(app.main.locator(".js-plotly-plot")).to_have_count(2)
