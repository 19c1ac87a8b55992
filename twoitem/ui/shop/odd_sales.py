"""The odd sales that the forecast leaves out, each with a switch to keep it. A kept one is a "normal" event."""

from collections.abc import Sequence
from dataclasses import astuple, replace
from datetime import date, timedelta

import numpy as np
import streamlit as st

from twoitem import text
from twoitem.files.table import name_key
from twoitem.progress import Progress
from twoitem.shop.forecast.all_items import forecast_all
from twoitem.shop.forecast.events import marks_of_shop
from twoitem.shop.forecast.findings import OddSales
from twoitem.shop.forecast.screening import Marks
from twoitem.shop.sales.history import Sales
from twoitem.shop.tables.cells import value
from twoitem.shop.tables.shop import Event, Shop
from twoitem.shop.tables.tables import TextRow
from twoitem.ui import state
from twoitem.ui.components import controls, show, widgets
from twoitem.ui.components.jobs import job
from twoitem.ui.shop import upkeep
from twoitem.ui.shop.open_shop import MANY_ITEMS, OpenShop

_MOST_SHOWN = 20


def marks(sales: Sales, checked: Shop, today: date) -> Marks:
    """Return the same object for as long as the marks are the same, so that no other edit starts a new forecast."""
    found = state.remember("new marks", (sales, checked, today), lambda: marks_of_shop(sales, checked, today))
    return state.remember("marks", (sales, np.packbits(astuple(found)).tobytes()), lambda: found)


def _findings(sales: Sales, known: Marks, today: date, progress: Progress | None = None) -> tuple[OddSales, ...]:
    """What the user kept is still listed, so that it can be left out again."""
    past = sales.until(today)
    known = replace(known, kept=np.zeros_like(known.kept)).part(np.s_[:, : past.count])
    return forecast_all(past, 1, known, progress=progress).findings


def draw(
    shop: OpenShop,
    sales: Sales,
    checked: Shop,
    only: Sequence[str] = (),
    only_huge: bool = False,
    is_open: bool = False,
) -> set[str]:
    """Draw the section if there is anything odd, and return the sentences that it stands for."""
    known, checked = marks(sales, checked, shop.today), checked.only(only) if only else checked
    findings = job("Looking for odd sales", _findings, sales, known, shop.today, heavy=len(sales.names) > MANY_ITEMS)
    findings = tuple(each for each in findings if each.kind == "huge sale" or not only_huge)
    if not isinstance(sales.periods.first, date):
        names = {item.name for item in checked.items}
        if left_out := [*dict.fromkeys(each.sentence for each in findings if each.item in names)][:_MOST_SHOWN]:
            show.note(f"{' '.join(left_out)} To keep an odd sale, give sales with dates, or use twoitem fit --keep.")
        return set()
    # Where the whole shop was closed, its items share one sentence, and one event is about them all.
    groups: dict[str, list[OddSales]] = {}
    for finding in findings:
        groups.setdefault(finding.what, []).append(finding)
    items, odd = {item.name: item for item in checked.items}, dict[str, Event]()
    for sentence, group in groups.items():
        first, end = (sales.periods.start(period) for period in (group[0].first, group[0].last + 1))
        keeping = Event("normal", first, end - timedelta(1), group[0].item if len(group) == 1 else None)
        ordered = [items[each.item] for each in group if each.item in items]
        # The user has already said what happened then.
        explained = [
            event
            for event in checked.events
            if event.kind != "no delivery" and event != keeping and event.first <= first and keeping.last <= event.last
        ]
        if any(not any(event.concerns(item) for event in explained) for item in ordered):
            odd[sentence] = keeping
    if odd:
        _draw_switches(shop, odd, checked.events, is_open)
    return {finding.sentence for finding in findings if finding.what in odd}


def _draw_switches(shop: OpenShop, odd: dict[str, Event], events: Sequence[Event], is_open: bool) -> None:
    left_out = sum(event not in events for event in odd.values())
    label = "Odd sales that the forecast leaves out"
    summary = f"{left_out:,}" if left_out else "all kept"
    if not (folded := controls.section("shop-odd-open", label, is_open, summary)):
        return
    with folded:
        show.note("Keep those that show real demand, which may come again. Order and Plan then both learn from them.")
        sentences = list(odd)
        if len(sentences) > _MOST_SHOWN:
            help = f"There are {text.count(len(sentences), 'entry', 'entries')}, and {_MOST_SHOWN} are shown at a time."
            wanted = controls.text_box("shop-odd-search", "Find an item or a date", help=help, width=260).casefold()
            sentences = [sentence for sentence in sentences if wanted in sentence.casefold()][:_MOST_SHOWN]
        for sentence in sentences:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                _switch(shop, sentence, odd[sentence], odd[sentence] in events)
                st.markdown(show.plain(sentence), width="stretch")


def _switch(shop: OpenShop, sentence: str, event: Event, is_kept: bool) -> None:
    row: TextRow = {"date": str(event.first), "event": event.kind}
    row |= {"until": str(event.last)} if event.last > event.first else {}
    row |= {"item": event.item} if event.item else {}

    def write(keep: bool) -> None:
        others = [each for each in shop.tables.events if not _is_row_of(event, each)]
        shop.tables.events[:] = [*others, row] if keep else others
        shop.version += 1

    widget = widgets.bind(f"shop-keep-{sentence}", is_kept, write, options=id(shop))
    st.toggle("Keep", widget.initial, key=widget.key, width=90)


def _is_row_of(event: Event, row: TextRow) -> bool:
    kind, first, last = (value("events", row, key) for key in ("event", "date", "until"))
    same_days = (kind, first, last or first) == (event.kind, event.first, event.last)
    return same_days and upkeep.key_of(row) == name_key(event.item or "")
