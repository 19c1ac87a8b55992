"""The browser's scripts share only what they export and import. The linter does not look for undefined names."""

import os
import re
import subprocess

from deno import find_deno_bin

from tests.samples import ROOT

# The scripts have no type annotations, so of all that the checker says, only these count.
UNDEFINED = re.compile(r"Cannot find (?:name|module) '[^']+'|has no exported member|but it is not exported")


def undefined_names(*scripts):
    command = [find_deno_bin(), "check", "--config", ROOT / "deno.jsonc", *scripts]
    environment = os.environ | {"NO_COLOR": "1", "DENO_NO_UPDATE_CHECK": "1"}
    return UNDEFINED.findall(subprocess.run(command, env=environment, capture_output=True, encoding="utf-8").stderr)


def test_a_script_uses_only_what_it_defines_or_imports(tmp_path):
    # The faulty script shows that the checker ran.
    (tmp_path / "faulty.js").write_text("export default () => neverImported(document);")
    found = undefined_names(tmp_path / "faulty.js", *(ROOT / "twoitem").rglob("*.js"))
    assert found == ["Cannot find name 'neverImported'"]
