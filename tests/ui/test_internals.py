"""What the server and the style sheets take from Streamlit's internals. A failure names what Streamlit has changed."""

import re
from pathlib import Path

import pytest
import streamlit
from streamlit.testing.v1 import AppTest

from tests.samples import ROOT

OUR_FILES = [path for pattern in ("*.css", "*.js") for path in (ROOT / "twoitem").rglob(pattern)]
OUR_CODE = "\n".join(path.read_text(encoding="utf-8") for path in OUR_FILES)
ELEMENT_NAMES = sorted(set(re.findall(r"""(?:(?<![\w)\]])\.|testid="?)(st[A-Z][\w-]+)""", OUR_CODE)))


@pytest.fixture(scope="module")
def streamlits_words():
    scripts = (Path(streamlit.__file__).parent / "static").rglob("*.js")
    return {word for path in scripts for word in re.findall(r"st[A-Z][\w-]+", path.read_text(encoding="utf-8"))}


@pytest.mark.parametrize("name", ELEMENT_NAMES)
def test_streamlit_still_names_an_element(name, streamlits_words):
    found = name in streamlits_words
    assert found, f"Streamlit's scripts no longer mention {name}"


def test_forget_uploads_frees_the_sessions_files():
    def page():
        import streamlit as st
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from twoitem.ui import internals

        if file := st.file_uploader("Sales"):
            context = get_script_run_ctx()
            for _ in range(2):
                st.text(len(context.uploaded_file_mgr.get_files(context.session_id, [file.file_id])))
                internals.forget_uploads()

    app = AppTest.from_function(page, default_timeout=60).run()
    app.file_uploader[0].set_value(("sales.csv", b"1,2", "text/csv")).run()
    assert [text.value for text in app.text] == ["1", "0"]


def test_end_run_if_replaced_ends_only_a_replaced_run():
    def page(reached):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        from twoitem.ui import internals

        internals.end_run_if_replaced()
        reached.append("before it was replaced")
        get_script_run_ctx().script_requests.request_stop()
        internals.end_run_if_replaced()
        reached.append("after it was replaced")

    reached = []
    AppTest.from_function(page, default_timeout=60, args=(reached,)).run()
    assert reached == ["before it was replaced"]
