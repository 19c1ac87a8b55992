"""An order that has just been placed is enough: with nothing else changed, no more is asked for."""

import numpy as np
import pytest

from tests.shop.order.samples import MONDAY, day, history
from twoitem.shop.order.rule import order_for
from twoitem.shop.tables import ShopTables, shop_or_error
from twoitem.ui.shop import upkeep

NAMES = ["Lamb", "Rice", "Milk", "Jam"]


def random_shop(rng):
    def one_of(**options):
        return {key: str(rng.choice(values)) for key, values in options.items()}

    week = rng.uniform(0.3, 2, 7) * [1, 1, 1, 1, 1, 1, rng.integers(2)]
    sales = history(rng.poisson(rng.choice([0.5, 3, 10, 60], (4, 1)) * np.tile(week, 8)), names=NAMES)
    items = [
        one_of(
            item=[name], unit_cost=[1], price=[1.3, 2, 5], shelf_life=[1, 2, 4, 10, "keeps"], pack_size=[1, 1, 6, 24],
            minimum_quantity=[0, 0, 10], on_hand=[0, 5, 40], deterioration=[0, 0, 0.05], rate_1=[0.0007, 0.03],
        )
        for name in NAMES
    ]  # fmt: skip
    terms = one_of(
        lead_time=[0, 1, 1, 3], delivery_days=["", "", "Tue, Fri"], ordering_cost=[0, 0, 3, 25],
        minimum_order_value=[0, 0, 80],
    )  # fmt: skip
    coming = [upkeep.delivery_row("Rice", 7, day(int(rng.integers(1, 6))))] if rng.random() < 0.4 else []
    holiday = one_of(event=["closed", "no delivery"], date=[day(k) for k in range(12)], item=["", "", "Jam"])
    return sales, ShopTables(items, [terms], placed=coming, events=[holiday])


@pytest.mark.parametrize("seed", range(60))
def test_placing_the_suggestion_or_your_own_quantity_never_asks_for_more(seed):
    rng = np.random.default_rng(seed)
    sales, tables = random_shop(rng)

    def due():
        shop = shop_or_error(tables, NAMES, MONDAY, sales.closed_weekdays)
        return {line: why for line, why in order_for(sales, shop, MONDAY).decisions.items() if line.packs}

    if (line := next(iter(due()), None)) and seed % 3 == 0:
        upkeep.overrule(tables, line, int(rng.integers(2 * line.packs)) * line.pack_size)
    upkeep.place(tables, due())
    assert due() == {}
    tables.items[0]["on_hand"] = "0"  # A new count may call for a top-up, which is enough too.
    upkeep.place(tables, due())
    assert due() == {}
