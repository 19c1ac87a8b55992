import numpy as np

from twoitem.shop.stock.shelf import sell_oldest_first


def test_it_agrees_with_selling_unit_by_unit():
    rng = np.random.default_rng(0)
    for _ in range(100):
        demand, life = rng.integers(0, 6, 16), rng.integers(1, 5)
        arrivals, quantities = np.sort(rng.integers(0, 10, 5)), rng.integers(0, 9, 5)
        left = quantities.copy()
        for day in np.repeat(np.arange(16), demand):
            usable = np.flatnonzero((arrivals <= day) & (day < arrivals + life) & (left > 0))
            left[usable[:1]] -= 1
        so_far = np.append(0, demand.cumsum())
        starts, ends = sell_oldest_first(quantities, so_far[arrivals], so_far[arrivals + life])
        assert (ends - starts).tolist() == (quantities - left).tolist()
