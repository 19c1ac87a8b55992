"""Today's order: its loss beside a hand rule's, its profit beside a published optimum, and its speed.

A shop's *loss* is the share of the perfect profit, with all demand served and no waste, that it misses.
"""

import os
import tempfile
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd

import twoitem
from benchmarks.measure import Row, duration, in_new_process
from twoitem.model.numerics import Floats
from twoitem.model.scenario import Holding
from twoitem.shop.order.replay import FILLING_DAYS, run_both
from twoitem.shop.sales.history import Periods, Sales
from twoitem.shop.tables.columns import YEARLY_HOLDING_SHARE
from twoitem.shop.tables.shop import Shop, ShopItem, Supplier

MORNINGS = 182
# Shelf life, lead time, price over cost, and the pack as a share of a day's sales, or 0 for single units.
TERMS = ((1, 1, 3, 0), (1, 1, 1.4, 0), (2, 1, 3, 0), (2, 2, 1.4, 0.4), (3, 2, 3, 0.4), (2, 2, 5, 0))
# The optimal profit a day, by shelf life: Hendrix, Ortega, Haijema, Buisman and García (2019), as quoted in
# github.com/joefarrington/viso_jax. Demand is Poisson with mean 5, the price 1, the cost 0.5 and the lead time 1.
HENDRIX = {2: 2.22, 3: 2.40, 4: 2.47}
_FIRST_DAY = date(2025, 1, 6)
_COMPARE = """
import pandas, twoitem
from benchmarks.measure import seconds
works = lambda: twoitem.order({0!r}, {1!r}, today={2!r}), lambda: pandas.read_csv({0!r})
turns = [[seconds(work, 1, 1) for work in works] for _ in range(7)]
print(*sorted(turns, key=lambda turn: turn[0] / turn[1])[len(turns) // 2])
"""
_TIME = """
import twoitem
from benchmarks.measure import seconds
print(seconds(lambda: twoitem.order({!r}, {!r}, today={!r}), 3, 1))
"""


def generated_sales(items: int, days: int = 730, seed: int = 0) -> Sales:
    """Daily demand of 3 to 100, with a weekly and a yearly pattern, a drifting level, and good and bad days."""
    rng, day = np.random.default_rng(seed), np.arange(days)
    mean = np.exp(rng.uniform(np.log(3), np.log(100), (items, 1)))
    week = np.array([0.8, 0.8, 0.9, 1, 1.3, 1.5, 0.7])[day % 7] ** rng.uniform(0.3, 1.3, (items, 1))
    year = 1 + rng.uniform(0, 0.25, (items, 1)) * np.sin(2 * np.pi * (day / 365 + rng.random((items, 1))))
    drift = np.exp(rng.normal(0, 0.01, (items, days)).cumsum(axis=1))
    units = rng.poisson(mean * week * year * drift * rng.gamma(25, 1 / 25, (items, days)))
    return Sales(Periods("day", _FIRST_DAY), tuple(f"Item {k}" for k in range(items)), units.astype(float))


def losses(sales: Sales, terms: tuple[int, int, float, float], told: bool) -> tuple[float, float]:
    """Return the rule's loss and the hand rule's, averaged over the items, on the last mornings of the sales."""
    life, lead_time, price, pack_share = terms
    holding, supplier = Holding(rates=(YEARLY_HOLDING_SHARE / 365,)), Supplier(lead_time=lead_time)
    packs = np.maximum(np.rint(pack_share * np.nanmean(sales.units, axis=1)), 1).tolist()
    items = [
        ShopItem(name, 1, price, holding, supplier, life, pack) for name, pack in zip(sales.names, packs, strict=True)
    ]
    found = []
    for run in run_both(sales, Shop(tuple(items)), FILLING_DAYS + MORNINGS, told):
        sold, wasted = run.sold_and_wasted(FILLING_DAYS)
        found.append(1 - np.mean((sold - wasted / (price - 1)) / run.demand[FILLING_DAYS:].sum(axis=0)))
    return found[0], found[1]


def yardstick_rows(name: str, sales: Sales) -> Iterator[Row]:
    for told, mean_target, worst_target in ((True, 0.65, 1.05), (False, 0.75, 1.3)):
        ratios = [np.divide(*losses(sales, terms, told)) for terms in TERMS]
        measured = f"**{np.mean(ratios):.2f}** ({', '.join(f'{ratio:.2f}' for ratio in ratios)})"
        met = bool(np.mean(ratios) <= mean_target and max(ratios) <= worst_target)
        work = f"Loss over the hand rule's on {name}, {'told' if told else 'not told'} of sell-outs"
        yield Row(work, measured, f"{mean_target}, none above {worst_target}", met)


def share_of_optimum(life: int, told: bool, shops: int = 100) -> float:
    """Run many shops of one item side by side, each with half a year of history."""
    units: Floats = np.random.default_rng(life).poisson(5, (shops, 2 * MORNINGS + FILLING_DAYS)).astype(float)
    sales = Sales(Periods("day", _FIRST_DAY), tuple(map(str, range(shops))), units)
    items = tuple(ShopItem(name, 0.5, 1, Holding(rates=(0,)), shelf_life=life) for name in sales.names)
    run = run_both(sales, Shop(items), FILLING_DAYS + MORNINGS, told)[0]
    sold, wasted = run.sold_and_wasted(FILLING_DAYS)
    # Scaling to a demand of exactly 5 removes most of the luck of the draw.
    return float(0.5 * (sold.sum() - wasted.sum()) * 5 / run.demand[FILLING_DAYS:].sum() / HENDRIX[life])


def ordering() -> Iterator[Row]:
    """The public files are used if PUBLIC_SALES names their folder."""
    yield from yardstick_rows("generated demand", generated_sales(12))
    for name in ("restaurant.csv", "bakery_chain.csv") if (folder := os.environ.get("PUBLIC_SALES")) else ():
        yield from yardstick_rows(name, Sales.from_frame(twoitem.read_sales(Path(folder or "", name))))
    for told in (True, False):
        shares = [share_of_optimum(life, told) for life in HENDRIX]
        work = f"Share of Hendrix et al.'s profit, shelf lives 2 to 4, {'told' if told else 'not told'}"
        yield Row(work, ", ".join(f"**{share:.1%}**" for share in shares), "97%", min(shares) >= 0.97)


def order_speed() -> Iterator[Row]:
    today = str(_FIRST_DAY + timedelta(730))
    with tempfile.TemporaryDirectory() as folder:
        sales, items = str(Path(folder, "sales.csv")), str(Path(folder, "items.csv"))
        rows = generated_sales(500).frame().rename(columns={"start": "date"}).astype({"units": int})
        rows[["date", "item", "units"]].to_csv(sales, index=False)
        for ordering_cost in (0, 20):
            _mixed_items(generated_sales(500), ordering_cost).to_csv(items, index=False)
            ours, plain = map(float, in_new_process(_COMPARE.format(sales, items, today))[2].split())
            measured = f"**{ours / plain:.1f}×** pandas' time ({duration(ours)} against {duration(plain)})"
            work = f"500 items with two years of sales{', with ordering costs' if ordering_cost else ''}"
            yield Row(work, measured, "at most 20×", ours <= 20 * plain)

        # With one row an item and day, 5,000 items would pass the size limit of a file. So each item has a column.
        times = []
        for count in (500, 5000):
            made = generated_sales(count)
            days = pd.date_range(_FIRST_DAY, periods=made.count, name="date")
            pd.DataFrame(made.units.T.astype(int), days, list(made.names)).to_csv(sales)
            _mixed_items(made, 20).to_csv(items, index=False)
            _, peak, printed = in_new_process(_TIME.format(sales, items, today))
            times.append(float(printed))
    measured = f"**{times[1] / times[0]:.1f}×** the time ({duration(times[1])}), {peak:.0f} MB"
    yield Row("5,000 items against 500", measured, "about 10×, under 1 GB", times[1] <= 12 * times[0] and peak < 1024)


def _mixed_items(sales: Sales, ordering_cost: float) -> pd.DataFrame:
    """Return the items of ten suppliers, on mixed terms."""
    count, rng = len(sales.names), np.random.default_rng(1)
    supplier = rng.integers(0, 10, count)
    items = {
        "item": sales.names,
        "unit_cost": 1,
        "price": rng.uniform(1.4, 4, count).round(2),
        "shelf_life": rng.choice([4, 7, 14, 60, np.nan], count),
        "pack_size": rng.choice([1, 6, 12], count),
        "on_hand": sales.units[:, -2:].sum(axis=1),
        "supplier": [f"Supplier {k}" for k in supplier],
        "lead_time": 1 + supplier % 3,
        "delivery_days": np.where(supplier % 2, "Mon, Thu", "mon-sat"),
        "ordering_cost": ordering_cost,
    }
    return pd.DataFrame(items)
