"""No input breaks a page: every view with every preset, and with seeded scenarios at the extremes."""

import html
import re
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from streamlit.testing.v1 import AppTest

from benchmarks.generated import extreme_scenario, random_scenario
from tests.samples import HOSTILE_NAMES, ROOT, constant_item, named, scenario_of
from twoitem import ScenarioError, solve, solve_many, text
from twoitem.files.batch_columns import batch_rows
from twoitem.files.export import csv_bytes
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.sales.sample_sales import till_log
from twoitem.teaching.equations import cited_in
from twoitem.ui.form import Form
from twoitem.ui.policy import policy_tabs
from twoitem.ui.sensitivity import sensitivity_tabs
from twoitem.ui.state import Workspace
from twoitem.views.documents import handout
from twoitem.views.policy.slider_frame import frames_of
from twoitem.views.policy.slider_frames import frame_set

VIEWS = [
    *(("policy", {"policy-tab": tab}) for tab in policy_tabs.TABS),
    *(("sensitivity", {"sensitivity-tab": tab}) for tab in sensitivity_tabs.TABS),
    *(("plan", {"plan-tab": tab}) for tab in ("Deliveries", "Waste and cost")),
    ("method", {}),
    ("surface", {}),
    ("surface", {"surface-surface": "One cell, extended"}),
    *(("theory", {"theory-tab": tab}) for tab in ("The model", "The theorems")),
    ("batch", {}),
]
SALES = csv_bytes(till_log(3))
COSTS = {
    f"cost-{key}": "1"
    for key in (
        "ordering_cost--",
        *(
            f"{key}-{item}-{unit}"
            for key, unit in (("unit_cost", ""), ("holding_rates", "day"))
            for item in ("Strawberries", "Cream")
        ),
    )
}
# These do not depend on the scenario.
OTHER_VIEWS = [
    *(("exercises", {"exercise-tab": tab}) for tab in ("Solve one", "Step by step")),
    ("theory", {"theory-tab": "The paper, checked"}),
    ("fit", COSTS),
    ("fit", COSTS | {"fit-question": "Repeat a past season"}),
]
SCENARIOS = {
    **{name: preset.scenario for name, preset in PRESETS.items()},
    "hostile names": named(" ".join(HOSTILE_NAMES)),
    **{f"extreme {seed}": extreme_scenario(seed, items=1 + seed % 3, steps=1 + seed % 4) for seed in range(16)},
    "totals with gaps": random_scenario(4, kinds=["totals"], wild=True),
    "one item, one step": scenario_of(constant_item()),
    "zero rates": scenario_of(*[constant_item(breaks=[1], rates=[0, 0], max_period=3)] * 2),
    "no optimum": scenario_of(constant_item(rates=[0])),
    "a hundred steps": random_scenario(2, steps=100, kinds=["exponential"]),
    "fifty items": random_scenario(3, items=50, steps=3, modes=["retroactive", "incremental"]),
}


def open_page(scenario, page, settings):
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    table = csv_bytes(batch_rows([scenario.replace({"name": "One"})]))
    files = {"batch": ("one.csv", table), "fit": ("sales.csv", SALES)}
    app.session_state["workspace"] = Workspace(Form.of(scenario), scenario, scenario, dict(settings), files)
    return app.switch_page(f"pages/{page}.py").run()


def words_on(app):
    kinds = ("title", "markdown", "caption", "error", "warning", "info", "success", "latex")
    parts = [element.value for kind in kinds for element in app.main.get(kind)]
    parts += [
        html.unescape(element.proto.body) for element in app.main.get("html") if "<style>" not in element.proto.body
    ]
    return " ".join(parts).replace("\\", "")


def check_every_view(scenario):
    (result,) = solve_many([scenario])
    for page, settings in VIEWS:
        app = open_page(scenario, page, settings)
        words = words_on(app)
        assert not app.exception, (page, settings, app.exception[0].stack_trace)
        assert not re.search(r"\b(nan|inf|None)\b", words), (page, settings, words)
        # A repeated name is numbered, as in "Milk (2)", which cites nothing.
        if len(set(scenario.item_names)) == len(scenario.items):
            assert all(f"**({number})**" in words for number in cited_in(words)), (page, settings)
        if isinstance(result, ScenarioError):
            assert page in ("batch", "plan") or result.problems[0].message in words
        elif page == "policy":
            assert text.cost(result.cost_rate) in words
    if not isinstance(result, ScenarioError):
        assert text.cost(result.cost_rate).encode() in handout(result)


@pytest.mark.parametrize("scenario", SCENARIOS.values(), ids=SCENARIOS)
def test_every_view_gives_an_answer_or_a_message(scenario, monkeypatch):
    # A smaller budget runs the same code on coarser maps.
    monkeypatch.setattr("twoitem.analysis.sensitivity._BUDGET", 30_000)
    monkeypatch.setattr("twoitem.ui.sensitivity.sensitivity_tabs._is_heavy", lambda *_: False)
    monkeypatch.setattr("twoitem.ui.sensitivity.sensitivity_tabs._agreed", lambda *_: True)
    check_every_view(scenario)


@pytest.mark.parametrize(
    ("steps", "words"),
    [
        ([["0", "8"], ["0.2", ""]], "Row 2 is half typed"),
        ([["0", "8"], ["", ""], ["0.4", "9"], ["0,2", "7"]], "Row 4: Breaks must rise, but 0.2 follows 0.4"),
        ([["0", "-8"]], "Row 1: Holding rate cannot be -8"),
        ([["0.1", "8"]], "Row 1: the first step starts at 0"),
        ([["0", "eight"]], "Row 1: 'eight' is not a number"),
        ([], "The table is empty"),
    ],
)
def test_a_bad_step_table_gets_one_message_that_names_its_row(steps, words):
    form = Form.of(EXAMPLE_1)
    form.items[1]["steps"] = steps
    with pytest.raises(ScenarioError) as caught:
        form.scenario()
    (problem,) = caught.value.problems
    assert problem.path.startswith("items.1.holding")
    assert words in problem.message


@pytest.mark.parametrize(("page", "settings"), VIEWS + OTHER_VIEWS)
def test_no_view_that_a_link_can_hold_breaks_a_page(page, settings):
    names = [*open_page(EXAMPLE_1, page, settings).session_state["widgets"], "pinned"]
    for junk in (-3, "text", [{"a": 1}, 5]):
        app = open_page(EXAMPLE_1, page, dict.fromkeys(names, junk) | settings)
        assert not app.exception, app.exception[0].stack_trace


@pytest.mark.parametrize(("page", "settings"), [view for view in VIEWS if view[0] not in ("plan", "batch", "method")])
def test_every_view_of_an_optimum_on_a_limit_says_so(page, settings):
    assert "limit" in words_on(open_page(PRESETS["Fading demand"].scenario, page, settings))


@pytest.mark.parametrize(("other_edit", "solved_again"), [(None, 0), ("0.3", 1)])
def test_a_release_uses_its_frame_unless_another_input_has_changed(other_edit, solved_again, monkeypatch):
    app = open_page(EXAMPLE_1, "policy", {})
    made = frame_set(EXAMPLE_1, "ordering_cost", (500.0, 530.0), 1)
    app.session_state["last frame set"] = "order.ordering_cost", 1, SimpleNamespace(result=made)
    monkeypatch.setattr("twoitem.ui.policy.slider_drag.frames_of", spy := Mock(wraps=frames_of))
    app.sidebar.slider[0].set_value(530.0)
    if other_edit:
        app.sidebar.text_input[1].set_value(other_edit)
    scenario = EXAMPLE_1.replace({"ordering_cost": 530, "items.1.attach_rate": float(other_edit or 0.2)})
    assert text.cost(solve(scenario, "paper").cost_rate) in words_on(app.run())
    assert spy.call_count == solved_again
    assert words_on(app) == words_on(open_page(scenario, "policy", {}))
