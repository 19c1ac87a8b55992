"""The shop's tables on the page, each with the messages about its cells right below it.

Streamlit keeps an editor's edits and focus only while its rows are fixed in number, and applies the edits to the cells
that it began with. So those cells are sent again as they were, and a table that can grow ends in empty rows.
"""

from collections.abc import Callable, Collection, Hashable, Sequence
from contextlib import nullcontext
from datetime import date
from typing import Any, NamedTuple

import pandas as pd
import streamlit as st

from twoitem import text
from twoitem.shop.tables import COLUMNS, CellProblem, column_of
from twoitem.shop.tables.cells import value
from twoitem.shop.tables.tables import TextRow
from twoitem.ui.components import controls, show, widgets
from twoitem.ui.shop.open_shop import OpenShop

# The stock comes last, so that the read-only columns beside it take no cells of a paste.
EVERYDAY = ("unit_cost", "price", "shelf_life", "pack_size", "supplier", "on_hand")
_STOCK_HELP = (
    "Count before you open, and leave out a delivery that arrives this morning: it is added for you. Typing a number "
    "dates it today. An earlier count is not shown here: see Estimated stock."
)
_MOST_MESSAGES = 5
_EMPTY_ROWS = 100
_ROW_PIXELS, _HEADING_PIXELS = 30, 37
# Colouring a row takes time for every cell of the table.
_MOST_COLOURED_ROWS = 300
_MARKED = "background-color: rgba(240, 190, 0, 0.35)"


class Column(NamedTuple):
    """Its cells are text, because a number column would drop a decimal comma silently."""

    key: str
    heading: str
    help: str
    cells: Sequence[str]
    width: int | None = None
    editable: bool = True


def _edited(edits: dict[str, Any], initial: dict[str, list[str]]) -> dict[str, list[str]]:
    columns = {key: list(cells) for key, cells in initial.items()}
    for row, cells in edits["edited_rows"].items():
        for key in cells.keys() & columns.keys():
            columns[key][int(row)] = cells[key] or ""
    return columns


def _editor(
    shop: OpenShop,
    table: str,
    label: str,
    columns: Sequence[Column],
    write: Callable[[int, str, str], None],
    about: Hashable,
    marked: Collection[int],
    rows_in_view: int = 10,
) -> None:
    """Each edit goes to ``write(row, key, text)``. The editor starts anew when what its rows are ``about`` changes.

    The first column must be read-only. It stays in view, and carries the sign of the ``marked`` rows.
    """
    before = {column.key: list(column.cells) for column in columns if column.editable}

    def write_changes(after: dict[str, list[str]]) -> None:
        edits = [(row, key, new) for key in after for row, new in enumerate(after[key]) if new != before[key][row]]
        # Several edits at once, as from a paste, can be undone.
        with shop.changing(f"the change of {len(edits):,} cells") if len(edits) > 1 else nullcontext():
            for edit in edits:
                write(*edit)
        before.update(after)

    widget = widgets.bind(f"shop-{table}", dict(before), write_changes, options=about, read=_edited)
    cells = {column.key: widget.initial.get(column.key, column.cells) for column in columns}
    first = columns[0]
    cells[first.key] = [f"⚠ {cell}" if row in marked else cell for row, cell in enumerate(first.cells)]
    frame: Any = pd.DataFrame(cells, dtype="string")
    # The colouring is there even with no row marked, because adding it later would start the editor anew.
    if len(frame) <= _MOST_COLOURED_ROWS:
        frame = frame.style.map(lambda _: _MARKED, subset=(sorted(marked), [first.key]))
    settings = {
        each.key: st.column_config.TextColumn(
            each.heading, help=each.help, width=each.width, disabled=not each.editable, pinned=each is first
        )
        for each in columns
    }
    st.data_editor(
        frame, key=widget.key, column_config=settings, hide_index=True, row_height=_ROW_PIXELS, placeholder="",
        height=_HEADING_PIXELS + _ROW_PIXELS * min(len(first.cells), rows_in_view), alt=label,
    )  # fmt: skip


def _column(shop: OpenShop, table: str, key: str, cells: Sequence[str]) -> Column:
    column = column_of(table, key)
    unit = text.unit(column.unit, "day", shop.tables.currency) if shop.tables.currency else column.unit
    unit = unit.removeprefix("{money}").strip()
    label, words = column.label, column.full_help
    if column.kind == "date":
        words += f" Write it as {shop.today}."
    if key == "on_hand":
        label, words = "Stock today", _STOCK_HELP
    heading = f"{label} ({unit})" if unit and unit != label.lower() else label
    return Column(key, heading, words, cells, 120 if column.kind in ("name", "weekdays") else None)


def _write(row: TextRow, key: str, typed: str) -> None:
    if typed:
        row[key] = typed
    else:
        row.pop(key, None)


def _messages(problems: Sequence[CellProblem], name_of: Callable[[int], str]) -> None:
    problems = sorted(problems, key=lambda problem: problem.warning)
    for problem in problems[:_MOST_MESSAGES]:
        label = "Stock today" if problem.column == "on_hand" else column_of(problem.table, problem.column).label
        say = st.warning if problem.warning else st.error
        say(f"**{show.plain(f'{name_of(problem.row)}, {label}:')}** {show.plain(problem.message)}")
    if more := len(problems[_MOST_MESSAGES:]):
        show.note(f"{text.count(more, 'more message')} will follow. Each row that has one is marked ⚠.")


def _stock_cell(row: TextRow, today: date) -> str:
    """Only today's count is shown, so that an old one never passes for it, and typing the same number is an edit."""
    is_old = value("items", row, "counted") not in (None, today)
    return "" if is_old and value("items", row, "on_hand") is not None else row.get("on_hand", "")


def _write_item(shop: OpenShop, row: TextRow, key: str, typed: str) -> None:
    if key != "on_hand":
        return _write(row, key, typed)
    count: TextRow = {each: row.pop(each) for each in ("on_hand", "counted") if each in row}
    if count.get("counted", str(shop.today)) != str(shop.today):
        shop.earlier_counts[row["item"]] = count
    row |= {"on_hand": typed, "counted": str(shop.today)} if typed.strip() else shop.earlier_counts.get(row["item"], {})


def _item_columns(shop: OpenShop, everyday: Sequence[str], problems: Sequence[CellProblem]) -> list[str]:
    """Ask which of the rare columns to show. One with a message is always shown."""
    filled = dict.fromkeys(key for row in shop.tables.items for key in row)
    labels = {
        key: column_of("items", key).label for key in (*COLUMNS["items"], *filled) if key not in ("item", *everyday)
    }
    usual = [key for key in labels if key in filled and key not in (*EVERYDAY, "counted")]
    chosen = controls.choices(
        f"shop-columns-{len(labels)}", "More columns", labels, usual, placeholder="More columns", width=260,
        label_visibility="collapsed",
    )  # fmt: skip
    wanted = {*chosen, *(problem.column for problem in problems)}
    return [*everyday, *(key for key in labels if key in wanted)]


def undo_button(shop: OpenShop, where: str) -> None:
    # The container keeps the place of what follows, whether or not there is a button.
    with st.container(width="content"):
        if shop.undoable:
            label, help = show.plain(f"Undo {shop.undoable[-1].label}"), "What you typed or placed since then stays."
            st.button(label, f"shop-undo-{where}", help, on_click=shop.undo, icon=":material/undo:", type="tertiary")


def items(
    shop: OpenShop,
    problems: Sequence[CellProblem],
    places: Sequence[int],
    toolbar: st.delta_generator.DeltaGenerator,
    everyday: Sequence[str] = EVERYDAY,
    after_stock: Sequence[Column] = (),
) -> None:
    """Draw the items at some ``places`` of their table, with any read-only columns ``after_stock``."""
    rows, problems = [shop.tables.items[place] for place in places], _of("items", problems)
    with toolbar:
        keys = _item_columns(shop, everyday, problems)
        undo_button(shop, "items")
    names = [row.get("item", "") for row in rows]
    columns = [Column("item", "Item", "Best sellers come first.", names, 140, editable=False)]
    for key in keys:
        cells = [_stock_cell(row, shop.today) if key == "on_hand" else row.get(key, "") for row in rows]
        columns.append(_column(shop, "items", key, cells))
        columns += after_stock if key == "on_hand" else ()
    faulty = {problem.row for problem in problems}
    _editor(
        shop, "items", "Your items", columns, lambda row, key, typed: _write_item(shop, rows[row], key, typed),
        about=(shop.is_sample, shop.version, tuple(places), tuple(column.key for column in columns)),
        marked={row for row, place in enumerate(places) if place in faulty},
    )  # fmt: skip
    # Those of the rows in view come first.
    in_view = set(places)
    problems = sorted(problems, key=lambda problem: problem.row not in in_view)
    _messages(problems, lambda row: shop.tables.items[row].get("item", "No name"))


def _of(table: str, problems: Sequence[CellProblem]) -> list[CellProblem]:
    return [problem for problem in problems if problem.table == table]


def suppliers(shop: OpenShop, problems: Sequence[CellProblem], places: Sequence[int], keys: Sequence[str]) -> None:
    everyone = shop.tables.suppliers
    rows, problems = [everyone[place] for place in places], [p for p in _of("suppliers", problems) if p.row in places]
    unnamed = "Items with no supplier" if len(everyone) > 1 else "Your supplier"
    names = [row.get("supplier") or unnamed for row in rows]
    help = "Name a supplier beside its items, and it gets a row here."
    columns = [Column("supplier", "Supplier", help, names, 170, editable=False)]
    columns += [_column(shop, "suppliers", key, [row.get(key, "") for row in rows]) for key in keys]
    _editor(
        shop, "suppliers", "Your suppliers", columns, lambda row, key, typed: _write(rows[row], key, typed),
        about=(tuple(map(id, rows)), tuple(keys)), marked={places.index(problem.row) for problem in problems},
    )  # fmt: skip
    _messages(problems, lambda row: names[places.index(row)])


def dated(shop: OpenShop, problems: Sequence[CellProblem], table: str, label: str, about: str) -> None:
    """Draw a table of dated rows, folded. Its label says how many rows it has, and whether any has a message."""
    rows, problems = shop.tables.rows(table), _of(table, problems)
    used = sum(map(bool, rows))
    summary = [*([text.count(used, "row")] if used else []), *(["⚠ see its messages"] if problems else [])]
    if not (folded := controls.section(f"shop-{table}-open", label, summary=", ".join(summary))):
        return

    def write(row: int, key: str, typed: str) -> None:
        now = shop.tables.rows(table)
        now += [{} for _ in range(row + 1 - len(now))]
        _write(now[row], key, typed)
        if key == "quantity" and "counted" in now[row]:
            del now[row]["counted"]
            shop.version += 1  # A new quantity is today's count, and the table must show that.
        while now and not now[-1]:
            now.pop()

    length = (len(rows) // _EMPTY_ROWS + 2) * _EMPTY_ROWS
    padded = [*rows, *[{}] * (length - len(rows))]
    columns = [Column("row", "Row", "Empty a row's cells to remove it.", [*map(str, range(1, length + 1))], 55, False)]
    columns += [_column(shop, table, key, [row.get(key, "") for row in padded]) for key in COLUMNS[table]]
    with folded:
        show.note(about)
        marked, rows_in_view = {problem.row for problem in problems}, min(len(rows) + 3, 10)
        _editor(shop, table, label, columns, write, (shop.is_sample, shop.version), marked, rows_in_view)
        _messages(problems, lambda row: f"Row {row + 1}")
