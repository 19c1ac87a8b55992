"""The handout, the exercise sheets and LaTeX tables."""

import re

import pytest

from tests.samples import HOSTILE_NAMES, named
from twoitem import solve
from twoitem.model.presets import EXAMPLE_1, PRESETS
from twoitem.teaching import exercises
from twoitem.teaching.equations import cited_in
from twoitem.views import theme
from twoitem.views.documents import exercise_sheet, handout
from twoitem.views.latex import latex_table


def test_what_is_printed_carries_the_equations_that_it_cites():
    problems = exercises.generate_set(1, "Oscillation", 2)
    for page in (handout(solve(EXAMPLE_1)), exercise_sheet(problems, key=False)):
        body = re.sub(r"<(script|style|math).*?</\1>", "", page.decode(), flags=re.S)
        shown = {int(number) for number in re.findall(r"<b>\((\d+)\)</b>", body)}
        assert shown >= {10, *cited_in(body)}


def test_the_handout_says_how_far_the_search_went():
    page = handout(solve(PRESETS["Fading demand"].scenario)).decode()
    assert "with periods up to 0.3333 years for Item 1" in page
    assert "Enter a shelf life" in page
    assert not re.search("exact optimum|cheapest is the optimum", page, re.I)


def test_latex_escapes_names_and_sets_symbols():
    table = latex_table([["", r"50% & \input{x}", "θ₁₂"]], "")
    assert r"50\% \& \textbackslash{}input\{x\} & $\theta$$_{12}$ \\" in table


@pytest.mark.parametrize("name", HOSTILE_NAMES)
def test_names_stay_text(name):
    assert not re.search("[<>]", theme.safe(name))
    page = handout(solve(named(name))).decode()
    assert page.count("</script>") == 2
    assert "<img src=x" not in page
    assert "1155.18" in page


def test_a_handout_lists_a_stock_effect_and_says_what_leaves_it_out():
    page = handout(solve(EXAMPLE_1.replace({"items.1.stock_effect": 0.25}))).decode()
    for words in ("Stock effect βˢ₂", "looks like a burden", "hand method leave out", "procedure has no stock effect"):
        assert words in page
