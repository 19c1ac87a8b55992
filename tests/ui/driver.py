"""What a user does in the dashboard, by the names that they see. ``tests/browser/driver.py`` does it in Chromium."""

import html
import json
import re
from unittest.mock import patch
from urllib.parse import parse_qsl

import streamlit as st
from streamlit.testing.v1 import AppTest

from tests.samples import ROOT
from twoitem import solve, text
from twoitem.model.presets import EXAMPLE_1
from twoitem.ui.form import Form
from twoitem.ui.state import Workspace

_WORDS = ("title", "header", "markdown", "caption", "error", "warning", "info", "success", "latex")


def cost(changes, scenario=EXAMPLE_1):
    """The optimal cost rate after the changes, as a page writes it."""
    return text.cost(solve(scenario.replace(changes)).cost_rate)


def _unescaped(markdown):
    return markdown.replace("\\", "").replace("\u2060", "")


def _words_in(block):
    parts = [element.value for kind in _WORDS for element in block.get(kind)]
    parts += [html.unescape(each.proto.body) for each in block.get("html") if "<style>" not in each.proto.body]
    return _unescaped(" ".join(parts))


class SliderAndBox:
    """Our own component, which ``AppTest`` does not know. Text is typed in its box, and a number is slid to."""

    type = "slider"

    def __init__(self, app, proto):
        self._app, self._key = app, proto.id.split("-", 2)[-1]
        self.content = json.loads(json.loads(proto.json)[0])
        self.label, self.value = self.content["label"], self.content["text"]
        self.max = float(self.content["stops"][-1])

    def set_value(self, value):
        slid = not isinstance(value, str)
        self._app.session_state[self._key] = {"edit": {"text": text.exact(value) if slid else value, "slid": slid}}


class Session:
    """A new user on ``page``. They start from a ``link``'s query parameters, or else from the workspace given."""

    def __init__(self, page="policy", scenario=EXAMPLE_1, view=(), link=(), **workspace):
        self.app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        self.app.session_state["workspace"] = Workspace(Form.of(scenario), scenario, dict(view), **workspace)
        self.app.query_params.update(link)
        self._edits = {}
        self.switch_to(page)

    def run(self):
        """No run may raise an exception."""
        if self._edits:
            self.app._run(self._states_with_edits())
        else:
            self.app.run()
        assert not self.app.exception, self.app.exception[0].stack_trace

    def _states_with_edits(self):
        states = self.app._tree.get_widget_states()
        for table in self.app.get("dataframe"):
            if edits := self._edits.get(table.proto.id.split("-", 2)[-1]):
                sent = {"edited_rows": edits, "added_rows": [], "deleted_rows": []}
                states.widgets.add(id=table.proto.id, string_value=json.dumps(sent))
        return states

    def switch_to(self, page):
        if page:
            self.app.switch_page(f"pages/{page}.py")
        self.run()

    @property
    def words(self):
        return _words_in(self.app.main)

    @property
    def sidebar_words(self):
        return _words_in(self.app.sidebar)

    def shows(self, *phrases):
        words = self.words
        assert [phrase for phrase in phrases if phrase not in words] == [], words

    def table(self, name):
        """The rows below the headings."""
        table = next(each.proto.body for each in self.app.get("html") if f'aria-label="{name}"' in each.proto.body)
        rows = table.partition("<tbody>")[2].split("</tr>")[:-1]
        return [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in rows]

    def widgets(self, kind, block=None):
        """Those in the ``block``, or on the whole page. A slider with a box counts as both, and comes last."""
        block = self.app if block is None else block
        components = block.get("bidi_component") if kind in ("slider", "text_input") else []
        ours = [each.proto for each in components if each.proto.component_name.endswith("slider")]
        return [*block.get(kind), *(SliderAndBox(self.app, proto) for proto in ours)]

    def find(self, kind, label):
        """The first widget of that kind whose label starts with ``label``."""
        found = [each for each in self.widgets(kind) if _unescaped(each.label).startswith(label)]
        assert found, [each.label for each in self.widgets(kind)]
        return found[0]

    def click(self, label):
        self.find("button", label).click()
        self.run()

    def type(self, label, value, kind="text_input"):
        self.find(kind, label).set_value(value)
        self.run()

    def toggle(self, label):
        self.type(label, not self.find("toggle", label).value, "toggle")

    def choose(self, label, option):
        box = self.find("selectbox", label)
        index = next(index for index, each in enumerate(box.options) if each.startswith(option))
        # The presets' box holds a name, and every other box an index.
        self.type(label, box.options[index] if label == "Preset" else index, "selectbox")

    def upload(self, name, data, label=""):
        self.find("file_uploader", label).set_value((name, data, "text/plain"))
        self.run()

    def _editor(self, table):
        return self.app.session_state["widgets"][f"shop-{table}"]

    def rows(self, table):
        """One of the shop's tables as it is on screen, by the text of each row's first cell."""
        editor = self._editor(table)
        frame = next(each.value for each in self.app.get("dataframe") if each.proto.id.endswith(editor.key))
        rows = frame.assign(**editor.shown).to_dict("records")
        return {next(iter(row.values())): row for row in rows}

    def edit(self, table, edits):
        """Type in one of the shop's tables. ``AppTest`` has no editor, so this sends what the browser would."""
        editor, names = self._editor(table), [name.removeprefix("⚠ ") for name in self.rows(table)]
        typed = self._edits.setdefault(editor.key, {})
        for name, cells in edits.items():
            typed.setdefault(names.index(name), {}).update(cells)
        self.run()

    def _set(self, key, value):
        """``AppTest`` cannot click tabs, expanders or menus, so their state is set instead."""
        self.app.session_state[key] = value
        self.run()

    def _bound_widgets(self):
        return self.app.session_state["widgets"].values()

    def open_tab(self, label):
        self._set(next(w.key for w in self._bound_widgets() if w.name.endswith("-tab") and label in w.options), label)

    def expand(self, label):
        self._set(next(w.key for w in self._bound_widgets() if type(w.options) is str and label in w.options), True)

    def open_menu(self, key="menu-Download"):
        self._set(key, True)

    def download(self, label, menu="menu-Download"):
        with patch.object(st, "download_button", wraps=st.download_button) as buttons:
            self.open_menu(menu)
        contents = next(call.args[1] for call in buttons.call_args_list if label in call.args[0])
        self._set(menu, False)
        return contents() if callable(contents) else contents

    def sent_to(self, script):
        """The data that the page sent to the first component that runs this script from ``static/``."""
        protos = (each.proto for each in self.app.get("bidi_component"))
        return json.loads(next(proto.json for proto in protos if script in proto.component_name))

    def browser_reports(self, stored, today, fault="", **more):
        """Send what ``shop_memory.js`` sends when it first reads the browser's storage, or finds it changed."""
        asked = self.sent_to("shop_memory")[0]
        report = {"session": asked["session"], "number": asked["taken"] + 1, "date": str(today), "fault": fault}
        self._set("shop report", report | {"stored": stored} | more)

    @property
    def remembered(self):
        """The text that the browser is asked to store: None for no change, and empty to forget."""
        return self.sent_to("shop_memory")[0]["text"]

    @property
    def charts(self):
        return [each for each in self.app.main.get("bidi_component") if "chart" in each.proto.component_name]

    def figure(self, key):
        (chart,) = (each for each in self.charts if each.proto.id.endswith(f"-{key}"))
        return json.loads(json.loads(chart.proto.json)[0])["figure"]

    @property
    def link(self):
        """The query parameters in the address bar."""
        return {name: value for name, value in self.sent_to("address_bar")["parameters"].items() if value}

    @property
    def link_offered(self):
        """The query parameters of the link in an open Share menu."""
        return dict(parse_qsl(self.sent_to("copy_box")[0]["text"].partition("?")[2]))

    @property
    def shared_link(self):
        self.open_menu("menu-Share")
        return self.link_offered

    def browser_recalls(self, text):
        """Answer as ``private_inputs.js`` does, when it is asked for the inputs that the address names."""
        assert self.sent_to("address_bar")["private"]["recall"]
        self.app.session_state["storage"].recalled = text
        self.run()

    @property
    def player(self):
        """The Method page's ``frames``, and the ``move`` that is shown first."""
        return json.loads(self.sent_to("method_player")[0])
