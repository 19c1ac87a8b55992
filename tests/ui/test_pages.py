"""No input breaks a page: every view with every preset, and with seeded scenarios at the extremes."""

import re

import pytest

from benchmarks.generated import extreme_scenario, random_scenario
from tests.samples import HOSTILE_NAMES, constant_item, named, scenario_of
from tests.ui.driver import Session
from twoitem import ScenarioError, solve_many, text
from twoitem.analysis.inputs import ranked_inputs
from twoitem.files.batch.columns import batch_rows
from twoitem.files.export import csv_bytes
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.shop.sales.sample_sales import till_log
from twoitem.teaching.equations import cited_in
from twoitem.ui.policy import policy_tabs
from twoitem.ui.sensitivity import sensitivity_tabs
from twoitem.views.documents import handout

VIEWS = [
    *(("policy", {"policy-tab": tab}) for tab in ("Details", *policy_tabs.TABS)),
    *(("sensitivity", {"sensitivity-tab": tab}) for tab in sensitivity_tabs.TABS),
    ("sensitivity", {"sensitivity-tab": "Map", "map-colour": "Paper's gap"}),
    *(("plan", {"plan-tab": tab}) for tab in ("Deliveries", "Waste and cost")),
    ("method", {}),
    ("prices", {}),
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
    ("order", {}),
    ("fit", COSTS),
    ("fit", COSTS | {"fit-question": "Repeat a past season"}),
]
SCENARIOS = {
    **{name: preset.scenario for name, preset in PRESETS.items()},
    "hostile names": named(" ".join(HOSTILE_NAMES)),
    **{f"extreme {seed}": extreme_scenario(seed, items=1 + seed % 3, steps=1 + seed % 4) for seed in range(8)},
    "totals with gaps": random_scenario(4, kinds=["totals"], wild=True),
    "one item, one step": scenario_of(constant_item()),
    "zero rates": scenario_of(*[constant_item(breaks=[1], rates=[0, 0], max_period=3)] * 2),
    "no optimum": scenario_of(constant_item(rates=[0])),
    "a hundred steps": random_scenario(2, steps=100, kinds=["exponential"]),
    "fifty items": random_scenario(3, items=50, steps=3, modes=["retroactive", "incremental"]),
}

# These get every view. The others share the views between them, to save time.
IN_FULL = ("Example 1", "Oscillation", "Camera kit", "hostile names", "one item, one step", "no optimum")


@pytest.fixture(autouse=True)
def smaller_jobs(monkeypatch):
    # A smaller budget runs the same code on coarser maps.
    monkeypatch.setattr("twoitem.analysis.sensitivity._BUDGET", 30_000)
    monkeypatch.setattr("twoitem.ui.sensitivity.parts.is_heavy", lambda *_: False)
    monkeypatch.setattr("twoitem.ui.sensitivity.parts.agreed", lambda *_: True)


def open_page(scenario, page, settings, **workspace):
    files = {
        "batch": ("one.csv", csv_bytes(batch_rows([scenario.replace({"name": "One"})]))),
        "sales": ("sales.csv", SALES),
    }
    return Session(page, scenario, settings, files=files, **workspace)


@pytest.mark.parametrize("name", SCENARIOS)
def test_every_view_gives_an_answer_or_a_message(name, monkeypatch):
    scenario = SCENARIOS[name]
    if len(scenario.items) > 10:
        # Each input that is varied costs dozens of solves of every item.
        for name_in_use in ("ranking.ranked_inputs", "stability.inputs_of"):
            monkeypatch.setattr(
                f"twoitem.ui.sensitivity.{name_in_use}", lambda *given, **_: ranked_inputs(*given)[::16]
            )
    (result,) = solve_many([scenario])
    # The views share their remembered results, as they do for a user who goes from page to page.
    memory = {}
    for page, settings in VIEWS if name in IN_FULL else [VIEWS[0], *VIEWS[1 + [*SCENARIOS].index(name) % 3 :: 3]]:
        words = open_page(scenario, page, settings, memory=memory).words
        # The sidebar is the same in every view, so the first one has checked it.
        monkeypatch.setattr("twoitem.ui.sidebar.draw", lambda: None)
        assert not re.search(r"\b(nan|inf|None)\b", words), (page, settings, words)
        # A repeated name is numbered, as in "Milk (2)", which cites nothing.
        if len(set(scenario.item_names)) == len(scenario.items):
            assert all(f"**({number})**" in words for number in cited_in(words)), (page, settings)
        if isinstance(result, ScenarioError):
            assert page in ("batch", "plan", "prices") or result.problems[0].message in words
        elif page == "policy":
            assert text.cost(result.cost_rate) in words
    if not isinstance(result, ScenarioError):
        assert text.cost(result.cost_rate).encode() in handout(result)


@pytest.mark.parametrize(("page", "settings"), VIEWS + OTHER_VIEWS)
def test_no_view_that_a_link_can_hold_breaks_a_page(page, settings):
    names = [*open_page(EXAMPLE_1, page, settings).app.session_state["widgets"], "pinned"]
    for junk in (-3, "text", [{"a": 1}, 5]):
        assert open_page(EXAMPLE_1, page, dict.fromkeys(names, junk) | settings).app.title


@pytest.mark.parametrize(
    ("page", "settings"), [view for view in VIEWS if view[0] in ("policy", "sensitivity", "surface", "theory")]
)
def test_every_view_of_an_optimum_on_a_limit_says_so(page, settings):
    says_so = re.compile("as (its limit allows|their limits allow)|The search stopped at")
    assert says_so.search(open_page(PRESETS["Fading demand"].scenario, page, settings).words)
    assert not says_so.search(open_page(EXAMPLE_1, page, settings).words)
