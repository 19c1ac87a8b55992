"""Every page keeps the stock effect and the prices, and either uses the stock effect or says that it cannot."""

import pytest

from tests import oracle
from tests.samples import DATA
from tests.ui.driver import Session, cost
from twoitem import load_scenario, solve, text
from twoitem.files.link import decode_link
from twoitem.model.presets import EXAMPLE_1

FULL = load_scenario(DATA / "format1" / "prices.json")
BURDEN, LEFT_OUT = (
    "looks like a burden. For the profit, open the Prices page",
    "equations and the hand method leave out",
)


def labels(user):
    return " ".join(box.label for box in user.widgets("text_input", user.app.sidebar))


def test_the_inputs_are_folded_until_one_is_set():
    user = Session()
    assert ("Stock effect" in labels(user), "price" in labels(user), "burden" in user.words) == (False, False, False)
    assert "Today's price" in labels(Session("policy", EXAMPLE_1.replace({"items.1.price": 12})))
    user.expand("Stock effect and prices")
    user.type("Stock effect", 0.5, "slider")
    user.shows(cost({"items.0.stock_effect": 0.5}))
    assert user.words.count(BURDEN) == 1


def test_a_bad_price_input_has_its_message_beside_it_and_loses_nothing():
    user = Session("policy", FULL)
    for label, bad, good, words in [
        ("Lowest price", "50", "2", "The lowest price, 50, is above the highest, 40"),
        ("Sales lost", "-2", "2.5%", "Price elasticity cannot be -2"),
        ("Today's price", "dear", "20", "'dear' is not a number"),
    ]:
        user.type(label, bad)
        assert (user.sidebar_words.count(words), user.find("text_input", label).value) == (1, bad)
        user.type(label, good)
    assert decode_link(user.link["s"]) == FULL


def test_each_page_uses_the_stock_effect_or_says_that_it_cannot():
    user, best = Session("policy", FULL), solve(FULL)
    cost_rate = text.cost(oracle.cost_rate(FULL, best.periods, best.just_over))
    for page, words in [
        ("policy", [cost_rate, BURDEN]),
        ("surface", [cost_rate]),
        ("method", ["The paper's procedure has no stock effect"]),
        ("plan", ["Printer, stock effect: The plan cannot use a stock effect"]),
        ("sensitivity", ["Printer: stock effect βˢ₁", "Cartridge: stock effect βˢ₂"]),
        ("theory", [cost_rate, LEFT_OUT]),
    ]:
        user.switch_to(page)
        user.shows(*words)
        assert "elasticity" not in user.words
    user.open_tab("The theorems")
    user.shows(LEFT_OUT, "(13) and (14) leave out the stock effect")
    user.type("Ordering cost", "600")
    user.choose("Preset", "Example 2")
    assert "stock effect" not in user.words
    user.click("Undo")
    assert decode_link(user.link["s"]) == FULL.replace({"ordering_cost": 600})


@pytest.mark.parametrize("scenario", [EXAMPLE_1, FULL])
def test_the_projectors_slider_offers_a_stock_effect_that_is_set(scenario):
    user = Session("policy", scenario)
    user.toggle("Projector")
    assert ("Stock effect βˢ₁" in user.find("selectbox", "Input to move").options) == scenario.has_stock_effect
