"""A way to read sales that a test writes on one line, with | between the rows."""

import pytest

from twoitem import read_sales


@pytest.fixture
def sales(tmp_path):
    def read_text(content, **choices):
        content = content if isinstance(content, bytes) else content.replace("|", "\n").encode()
        (tmp_path / "sales.csv").write_bytes(content)
        return read_sales(tmp_path / "sales.csv", **choices)

    return read_text
