"""One size limit for the command line and the upload."""

import tomllib

import pytest

from tests.samples import EXAMPLES
from twoitem import TwoItemError
from twoitem.files.disk import check_size
from twoitem.model.fields import MAX_FILE_BYTES


def test_the_upload_box_lets_through_every_file_within_the_limit():
    config = tomllib.loads((EXAMPLES.parent / ".streamlit" / "config.toml").read_text())
    assert 0 <= config["server"]["maxUploadSize"] * 1_000_000 - MAX_FILE_BYTES < 1_000_000
    check_size(bytes(MAX_FILE_BYTES), "x")
    with pytest.raises(TwoItemError, match="limit of 50 MB"):
        check_size(bytes(MAX_FILE_BYTES + 1), "x")
