"""What a sales history tells of its items."""

import numpy as np

from tests.shop.sales.samples import DAYS
from twoitem.shop.sales.history import Receipts, Sales


def test_the_best_sellers_are_those_of_late():
    units = np.array([[90.0, 90, 0, 0], [1, 1, 5, 5], [2, 2, 5, 5]])
    assert Sales(DAYS, ("Gone", "New", "Steady"), units).best_sellers() == ["Steady", "New", "Gone"]


def test_a_companions_share_is_of_the_leads_receipts_and_r_is_of_its_units():
    # Each line is a receipt, an item and its units. Jam is on one of Tea's two receipts, and on one without Tea.
    receipt, item, units = np.array([(0, 0, 3), (0, 1, 3), (1, 0, 1), (2, 1, 9)]).T
    sales = Sales(DAYS, ("Tea", "Jam"), np.array([[4.0], [12.0]]), receipts=Receipts(receipt, item, units))
    assert sales.bought_with("Tea") == {"Jam": (1 / 2, 3 / 4)}
