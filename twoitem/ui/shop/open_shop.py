"""The shop that Order and Plan have open: the user's own, which the browser remembers, or else the sample's."""

import base64
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from datetime import date
from pathlib import Path
from typing import Any

import streamlit as st

from twoitem.errors import TwoItemError
from twoitem.files.table import name_key
from twoitem.model.scenario import Scenario
from twoitem.shop.order.result import Order
from twoitem.shop.order.rule import order_for
from twoitem.shop.sales.history import Sales
from twoitem.shop.tables import ShopTables, shop_workbook
from twoitem.shop.tables.shop import Shop
from twoitem.ui import private_inputs, settings, state
from twoitem.ui.components import downloads, scripts, show, widgets
from twoitem.ui.components.jobs import job
from twoitem.ui.shop import changes, memory, sales_file, upkeep
from twoitem.ui.shop.plan import plan_settings

TODAY = "shop-today"
# Working out the order of more items than this takes longer than starting a process.
MANY_ITEMS = 300
_MOST_UNDOS = 10
_STATIC = Path(__file__).parent / "static"
_SAMPLE_ITEMS = (
    ("item", "unit_cost", "price", "shelf_life", "pack_size", "on_hand", "supplier"),
    ("Strawberries", "2.20", "3.50", "3", "8", "128", "Sample farm"),
    ("Cream", "1.10", "1.80", "7", "6", "60", "Sample farm"),
    ("Bread", "0.90", "2.40", "1", "1", "36", "Sample bakery"),
    ("Meringues", "1.40", "2.90", "30", "12", "8", "Sample bakery"),
)


@dataclass
class OpenShop:
    """``version`` rises when rows are replaced or reordered."""

    tables: ShopTables
    today: date
    is_sample: bool = False
    version: int = 0
    sales: Sales | None = None
    last_order: Order | None = None
    # The counts that today's replaced, to go back to if a cell is emptied again.
    earlier_counts: dict[str, dict[str, str]] = field(default_factory=dict)
    boxes: Mapping[str, str] = field(default_factory=dict)
    undoable: list[changes.Change] = field(default_factory=list)
    # The workbook that the browser has yet to save, as ``static/save_file.js`` takes it.
    to_save: dict[str, str] | None = None

    @contextmanager
    def changing(self, label: str) -> Iterator[None]:
        """Let what is done to the tables in this block be undone. The ``label`` completes "Undo …"."""
        before = changes.snapshot(self.tables)
        yield
        if before != self.tables:
            change = changes.Change(label, before, changes.snapshot(self.tables))
            self.undoable = [*self.undoable, change][-_MOST_UNDOS:]

    def undo(self) -> None:
        widgets.collect()
        # A second click can arrive before the button is gone.
        if self.undoable:
            self.undoable.pop().undo(self.tables)
            sales_file.restore(self.tables.reading)
            if self.sales:
                self.follow(self.sales)

    def workbook(self) -> downloads.File:
        name = "generated-sample-shop.xlsx" if self.is_sample else f"shop-{self.today}.xlsx"
        return downloads.File(name, shop_workbook, (upkeep.date_lots(changes.snapshot(self.tables), self.today),))

    def save_workbook(self) -> None:
        """Have the browser save the workbook now. The sample's is not worth a file."""
        if not self.is_sample:
            file = self.workbook()
            contents = base64.b64encode(file.make(*file.arguments)).decode()
            self.to_save = {"id": secrets.token_hex(8), "name": file.name, "contents": contents}

    def follow(self, sales: Sales) -> None:
        upkeep.follow_sales(self.tables, sales)
        self.sales, self.version = sales, self.version + 1

    def conflicts_with(self, file: ShopTables) -> list[str]:
        return changes.add(changes.snapshot(self.tables), file, self.today, self.sales.prices if self.sales else {})

    def add(self, file: ShopTables, keep_mine: bool = False) -> None:
        changes.add(self.tables, file, self.today, self.sales.prices if self.sales else {}, keep_mine)
        if file.reading:
            sales_file.restore(self.tables.reading)
        if self.sales:
            self.follow(self.sales)

    def move_to(self, today: date) -> None:
        if today > self.today and any(self.tables.stock):
            self.tables, self.version = upkeep.date_lots(self.tables, self.today), self.version + 1
        self.today = today


def browser() -> memory.Browser:
    return st.session_state.get("browser") or st.session_state.setdefault("browser", memory.Browser())


def real_today() -> date:
    return browser().today or date.today()


def _today() -> date:
    return chosen if isinstance(chosen := state.get(TODAY), date) else real_today()


def _own() -> OpenShop:
    return st.session_state.get("own shop") or st.session_state.setdefault("own shop", OpenShop(ShopTables(), _today()))


def _sample() -> OpenShop:
    if "sample shop" not in st.session_state:
        keys, *rows = _SAMPLE_ITEMS
        tables = ShopTables(
            items=[dict(zip(keys, row, strict=True), counted=str(_today())) for row in rows],
            suppliers=[
                {"supplier": "Sample farm", "delivery_days": "Mon, Thu, Sat", "ordering_cost": "10"},
                {"supplier": "Sample bakery", "ordering_cost": "2"},
            ],
            currency="€",
        )
        st.session_state["sample shop"] = OpenShop(tables, _today(), is_sample=True)
    return st.session_state["sample shop"]


def _take_report(report: dict[str, Any]) -> None:
    """Take in what the browser has stored. What was typed here and could not be stored yet is added to it."""
    known, mine = browser(), _own()
    if report.get("session") != known.session:
        return
    has_unsaved = (not known.taken or known.fault) and any(mine.tables.items)
    was_taken, known.taken = known.taken, report["number"]
    known.today, known.fault = memory.date_in(report["date"]), report["fault"]
    if known.taken == was_taken:
        return
    stored = memory.read(report["stored"], _today()) if report["stored"] else None
    known.unreadable, known.forgetting = bool(report["stored"]) and not stored, False
    if stored:
        shop = OpenShop(stored.tables, stored.day, version=mine.version + 1, boxes=stored.boxes, undoable=mine.undoable)
        state.workspace().view |= stored.boxes
        shop.move_to(_today())
        if has_unsaved:
            changes.add(shop.tables, mine.tables, shop.today, {})
        known.just_read = not has_unsaved
        st.session_state["own shop"] = shop
        if was_taken:
            st.toast("Your shop was changed in another tab. This tab now shows the same.")
    elif was_taken and not (known.unreadable or known.fault or has_unsaved):
        _mark_inputs_private()
        state.erase_private()


def forget() -> None:
    """Forget the user's shop, their sales and their plans: here, in the browser, and in its other tabs."""
    forgetting = replace(browser(), forgetting=True, unreadable=False, holds_shop=False)
    _mark_inputs_private()
    private_inputs.erase_everywhere()
    st.session_state["browser"] = forgetting


def _mark_inputs_private() -> None:
    """A plan of the shop can also have come back through a link or a file. Its items' names tell."""
    work, own = state.workspace(), {upkeep.key_of(row) for row in _own().tables.items}

    def is_the_shops(scenario: Scenario) -> bool:
        return not own.isdisjoint(map(name_key, scenario.item_names))

    work.private |= is_the_shops(work.scenario)
    for inputs in (*work.earlier, *work.later):
        inputs.private |= is_the_shops(inputs.scenario)
    with suppress(TwoItemError):
        work.private_pin |= is_the_shops(Scenario.from_dict(state.get(settings.PINNED, {})))


def _let_go() -> None:
    """What ``state.erase_private`` does not know of."""
    work = state.workspace()
    work.files.pop("sales", None)
    work.view = {name: value for name, value in work.view.items() if not plan_settings.OLD_COST.covers(name, value)}
    for name in ("sample shop", "shop in use", "shop report", "shop file"):
        st.session_state.pop(name, None)
    st.session_state["own shop"] = OpenShop(ShopTables(), _today(), version=_own().version + 1)
    # Another tab may have started a new shop since, so the browser is read anew.
    st.session_state["browser"] = memory.Browser(today=browser().today)


def current() -> OpenShop:
    """Return the open shop, brought up to today. Call it before anything that reads the tables is drawn."""
    widgets.collect()
    state.workspace().on_erasing = _let_go
    if report := st.session_state.pop("shop report", None):
        _take_report(report)
    name, _ = state.workspace().files.get("sales", ("", b""))
    shop = _sample() if name == sales_file.SAMPLE_NAME else _own()
    if (before := st.session_state.get("shop in use")) is not None:
        before.tables.reading = sales_file.reading()
    if before is not shop:
        sales_file.restore(shop.tables.reading)
        st.session_state["shop in use"] = shop
    shop.move_to(_today())
    return shop


def ask_for_sales(shop: OpenShop, to_order: bool = False) -> tuple[str, Sales] | None:
    """Draw the sales file's part of the page, fill the shop's tables from it, and have the browser remember them."""
    remembering = st.container(key="shop-memory")
    file = sales_file.ask(
        [row.get("item", "") for row in shop.tables.items if row.keys() - {"item", "price"}], to_order
    )
    if file and file[1] is not shop.sales:
        shop.follow(file[1])
        # Trying a later date must not drop what is still needed on the real one.
        upkeep.drop_old_rows(shop.tables, min(shop.today, real_today()), file[1].closed_weekdays)
    if file:
        upkeep.list_suppliers(shop.tables)
    with remembering:
        st.html(_STATIC / "shop.css")
        _remember()
    return file


def _remember() -> None:
    def keep_report() -> None:
        st.session_state["shop report"] = st.session_state["shop memory"]["report"]

    own = _own()
    if st.session_state["shop in use"] is own:
        own.boxes = memory.boxes_in(state.workspace().view)
    request = browser().request(memory.Stored(own.tables, own.today, own.boxes))
    # In a list, so that Streamlit does not spend time checking whether it is a table.
    component = scripts.component("shop_memory", folder=_STATIC)
    component(key="shop memory", data=[request], on_report_change=keep_report)
    if own.to_save:
        save = scripts.component("save_file", folder=_STATIC)
        save(key="shop saving", data=[own.to_save], on_saved_change=lambda: setattr(own, "to_save", None))


def todays_order(sales: Sales, checked: Shop, today: date) -> Order:
    return job("Working out the order", order_for, sales, checked, today, heavy=len(checked.items) > MANY_ITEMS)


def warn_of_storage() -> None:
    for message in browser().messages:
        st.warning(show.plain(message), icon=":material/warning:")
