"""From bytes to table: a sales file as named columns, and the known export that it is, if any.

Exports hold customers' details, so the table also says which columns may be shown and kept.
"""

import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from twoitem import text
from twoitem.errors import TwoItemError
from twoitem.files.decoding import guess_note
from twoitem.files.table import TableFile, cell_text, name_key, no_header
from twoitem.model.numerics import Indices
from twoitem.progress import Progress
from twoitem.shop.sales.reading import evidence, repeats, statuses
from twoitem.shop.sales.reading.columns import SalesColumn, read_columns
from twoitem.shop.sales.reading.evidence import words
from twoitem.shop.sales.reading.reshaping import baskets, sheets
from twoitem.shop.sales.reading.reshaping.baskets import LINE

_ABOUT_GOODS = evidence.ITEM | (evidence.ITEM_GROUP - {"line", "family"}) | evidence.BRANCH | evidence.STATUS
_POSTCODE = evidence.word_set("zip zipcode postcode postal plz")
_ROW_NUMBER = r"(?i)unnamed:? \d+|index|row|#|(lfd\.? ?)?n[or]\.?"
_FEW_VALUES, _PREVIEW_ROWS, _LONGEST_FEATURE = 60, 6, 24
_FEATURE_LABELS = evidence.FEATURE | evidence.word_set("weight volume pa attribute")


@dataclass(frozen=True)
class Export:
    """Each field names a column, or several that may stand for it, with | between them.

    A file is this export if it has the time, item, units and receipt, and the ``mark``. ``price`` is of one unit and
    ``amount`` of a whole line. ``packed`` is a pattern for the columns that list an order's lines in a cell, by
    their names in lower case without spaces or underscores. ``day_first`` is the export's own order of day and month.
    """

    name: str
    time: str
    item: str
    units: str
    receipt: str
    price: str = ""
    amount: str = ""
    mark: str = ""
    packed: str = ""
    day_first: bool | None = None


_WOO, _WOO_ORDER = "WooCommerce orders", "order_id|order_number"
EXPORTS = (
    Export("Shopify orders", "Created at", "Lineitem name", "Lineitem quantity", "Name", price="Lineitem price"),
    Export("Etsy sold items", "Sale Date", "Item Name", "Quantity", "Order ID", price="Price",
           mark="Buyer|Listing ID|Date Paid", day_first=False),
    Export("Square item sales", "Date", "Item", "Qty", "Transaction ID", amount="Net Sales|Gross Sales",
           mark="Price Point Name|Event Type|Modifiers Applied"),
    # Advanced Order Export. Its "Item Cost" is what the customer paid.
    Export(_WOO, "Order Date", "Item Name|Product Name|Name", "Quantity|Quantity (- Refund)", "Order Number|Order ID",
           price="Item Cost", mark="Item Cost|Item #|Quantity (- Refund)|Email (Billing)"),
    # Customer/Order/Coupon Export and Import Export Suite, with a row for each item or for each order.
    Export(_WOO, "order_date|date", "item_name", "item_quantity", _WOO_ORDER, price="item_price",
           amount="item_subtotal|item_total", mark="item_refunded_qty|item_meta|billing_email|billing_first_name"),
    Export(_WOO, "order_date|date", *LINE[:2], _WOO_ORDER, amount=LINE[2], packed=r"lineitem\d+|lineitems"),
    # The Orders report of WooCommerce's own Analytics.
    Export(_WOO, "Date", *LINE[:2], "Order #", packed=r"product\(s\)"),
)  # fmt: skip
_BASKETS = Export("one row an order", "", *LINE[:2], "", amount=LINE[2])


@dataclass(frozen=True, eq=False)
class SalesTable:
    """``numbers`` has each row's number in the file, for messages, and its sheet too if several were joined.

    ``header`` names every column, also those that were not kept.
    ``personal`` names the columns about customers. ``code_page`` is set if the file did not say what it is in.
    ``sheet`` names the column of sheets, if several were joined. Rows with equal cells have equal ``fingerprints``.
    """

    header: tuple[str, ...]
    columns: list[SalesColumn]
    numbers: Indices
    personal: frozenset[str]
    export: Export | None
    delimiter: str
    code_page: str | None
    counts_from_1904: bool
    notes: tuple[str, ...]
    sheet: str
    fingerprints: Indices

    @cached_property
    def by_name(self) -> dict[str, SalesColumn]:
        return {each.name: each for each in self.columns}

    @property
    def has_customers(self) -> bool:
        return _any_of_customers(self.personal)

    def filters(self) -> list[str]:
        """Return the columns that have a few values to choose among, such as a branch."""
        few = [each.name for each in self.columns if 1 < len(each.values) <= _FEW_VALUES]
        return [name for name in few if self.is_about_goods(name)]

    def values_to_filter_by(self, name: str) -> set[str]:
        values = self.by_name[name].values if name in self.by_name.keys() - self.personal else []
        return set(map(written, values)) - {""} if len(values) <= _FEW_VALUES else set()

    def preview(self, in_use: Sequence[str]) -> text.Rows:
        """Return the names and the first rows of the columns in use, or nothing if there are none."""
        shown = [each for each in self.columns if each.name in in_use]
        rows = range(len(self.numbers))[:_PREVIEW_ROWS]
        top = [[written(each.values[each.codes[row]])[:40] for each in shown] for row in rows]
        return [[each.name for each in shown], *top] if shown else []

    def is_about_goods(self, name: str) -> bool:
        if name in self.personal:
            return False
        if name == self.sheet or evidence.is_about_variants(name) or evidence.holds_sizes(self.by_name[name]):
            return True
        return bool(words(name) & _ABOUT_GOODS) or statuses.tells_status(self.by_name[name])

    def keeping(self, in_use: Collection[str]) -> "SalesTable":
        """Keep the columns in use, and those that another choice could need: dates, counts and words about goods."""

        def could_serve(column: SalesColumn) -> bool:
            if self.is_about_goods(column.name) or evidence.holds_dates(column):
                return True
            if words(column.name) & (evidence.RECEIPT | evidence.QUANTITY | evidence.SALES):
                return evidence.holds_numbers(column)
            # A long number may be a postcode or a telephone's.
            return _holds_numbers_below(1000 if self.personal else 1_000_000, column)

        spare = [each for each in self.columns if each.name not in in_use and each.name not in self.personal]
        kept = {*in_use, *(each.name for each in spare if could_serve(each))}
        return replace(self, columns=[each for each in self.columns if each.name in kept])

    def encoding_note(self, item: str | None) -> str:
        """Show how the code page reads the header and the items. Words of another column could be personal."""
        cells = [*self.header, *(self.by_name[item].values if item else ())]
        accented = [cell for cell in cells if not cell.isascii()]
        sample = ", ".join(accented[:3])[:50]
        return f"The file {guess_note(self.code_page, sample)}" if self.code_page and sample else ""


def open_table(data: bytes, source: str, encoding: str | None, progress: Progress | None = None) -> SalesTable:
    """Raises ``TwoItemError`` if the bytes are no table with a header."""
    wanted = "a row of names above the columns, such as date, item and quantity"
    file = TableFile(data, source, encoding)
    table, read = sheets.joined_sheets(file)
    if not table:
        raise no_header(source, wanted)
    columns, numbers = read_columns(file, table, progress, uncut=set(filter(evidence.is_about_items, table.header)))
    if not len(numbers):
        raise TwoItemError(f"{source}: there are no rows below the header. Add one for each sale or period.")
    columns = _named_apart(columns)
    sheet = columns[-1].name if len(read) > 1 else ""
    if sheet:
        places = zip(numbers.tolist(), columns[-1].codes.tolist(), strict=True)
        numbers = np.array([f"{row} of the sheet {columns[-1].values[code]!r}" for row, code in places], dtype=object)
        columns = [sheets.with_months(each, columns[-1]) for each in columns]
    export = _export_of([each.name for each in columns])
    if export:
        packed = [each for each in columns if export.packed and _is_packed(export, each.name)]
    elif packed := [each for each in columns if baskets.lists_items(each) and not evidence.is_personal(each.name)]:
        export = _BASKETS
    if packed:
        columns, numbers = baskets.unpacked(packed, columns, numbers, source)
    columns = [each.changed([*map(_features_in, each.values)]) if evidence.is_meta(each) else each for each in columns]
    personal = _personal(columns, export)
    columns = [_options(each, bool(personal)) if evidence.is_about_variants(each.name) else each for each in columns]
    # A row that is pasted again may be on another sheet, or get another row number.
    compared = [each for each in columns if each.name != sheet and not re.fullmatch(_ROW_NUMBER, each.name)]
    return SalesTable(
        header=tuple(each.name for each in columns),
        columns=columns,
        numbers=numbers,
        personal=personal,
        export=export,
        delimiter=table.delimiter,
        code_page=file.code_page,
        counts_from_1904=bool(file.book and file.book.counts_from_1904),
        # The table's own notes are left out: the one on its encoding quotes words from any column.
        notes=tuple(filter(None, [sheets.sheets_note(read, file.parts)])),
        sheet=sheet,
        fingerprints=repeats.fingerprints(each.exact_codes for each in compared or columns),
    )


def _named_apart(columns: list[SalesColumn]) -> list[SalesColumn]:
    """Keep every column that holds anything, and give each a name of its own."""
    seen: Counter[str] = Counter()
    named = []
    for place, column in enumerate(columns, start=1):
        name = column.name.removesuffix(" 00:00:00") or f"Unnamed {place}"
        seen[name] += 1
        if column.name or column.values != [""]:
            named.append(replace(column, name=name if seen[name] == 1 else f"{name} #{seen[name]}"))
    return named


def _key(name: str) -> str:
    return re.sub(r"[\s_-]", "", name_key(name))


def _is_packed(export: Export, name: str) -> bool:
    return bool(re.fullmatch(export.packed, _key(name)))


def _export_of(header: Sequence[str]) -> Export | None:
    """Return the export that has this header, with each column named as the file names it."""
    spelt = {_key(name): name for name in reversed(header)}

    def found(wanted: str) -> str:
        return next((spelt[key] for key in map(_key, wanted.split("|")) if key and key in spelt), "")

    for export in EXPORTS:
        if export.packed and not any(_is_packed(export, name) for name in header):
            continue
        roles = ("time", "receipt") if export.packed else ("time", "receipt", "item", "units", "price", "amount")
        own = replace(export, **{role: found(getattr(export, role)) for role in roles})  # type: ignore[arg-type]
        if own.time and own.item and own.units and own.receipt and (not export.mark or found(export.mark)):
            return own
    return None


def _options(column: SalesColumn, among_personal: bool) -> SalesColumn:
    """Make "Small / Red" of "Size:Small,Colour:Red". What a buyer typed goes, with all that follows it."""
    always_labelled = among_personal and "variations" in words(column.name)

    def options(cell: Any) -> Any:
        _, *parts = re.split(r"(?:^\[?|[,;|]) ?([^\W\d][^:,;|]{0,40}):", str(cell).removesuffix("]"))
        chosen = []
        for label, value in zip(parts[::2], parts[1::2], strict=True):
            if evidence.is_personal(label, True) or re.search(r"(?i)personn?ali|custom|engrav|text|gift", label):
                break
            chosen.append(value.strip())
        return " / ".join(chosen) if parts or always_labelled else cell

    return column.changed(list(map(options, column.values)))


def _features_in(meta: Any) -> str:
    """Keep only a size, colour or the like: "Large" of "pa_size=Large,note=For Al". The rest may be personal."""
    kept = []
    for part in re.split(r"[,;|\r\n]| - ", re.sub(r'[{}"]', "", str(meta))):
        label, *values = map(str.strip, re.split("[:=]", part))
        if evidence.is_personal(label, True):
            break
        if len(values) == 1 and len(values[0]) <= _LONGEST_FEATURE and words(label) and words(label) <= _FEATURE_LABELS:
            kept += values
    return " / ".join(kept)


def _holds_numbers_below(limit: float, column: SalesColumn) -> bool:
    return evidence.holds_numbers(column) and not (np.abs(evidence.rough_numbers(column)) >= limit).any()


def _any_of_customers(personal: Collection[str]) -> bool:
    return any(not words(name) & evidence.STAFF_OR_NOTES for name in personal)


def _personal(columns: list[SalesColumn], export: Export | None) -> frozenset[str]:
    def is_personal(column: SalesColumn, among_personal: bool) -> bool:
        if not evidence.is_personal(column.name, among_personal):
            return evidence.holds_contacts(column)
        name = words(column.name)
        if "date" in name and not name & evidence.NEVER_THE_SALE:  # Such as "Ship date".
            return False
        # Above small numbers, "Note cards" and "Phone" are goods.
        return bool(name & (evidence.IDENTIFIER | _POSTCODE)) or not _holds_numbers_below(10_000, column)

    found = {each.name for each in columns if is_personal(each, False)}
    if _any_of_customers(found):
        found |= {each.name for each in columns if evidence.is_personal(each.name, True) and is_personal(each, True)}
    return frozenset(found - ({export.item, export.receipt} if export else set()))


def written(cell: Any) -> str:
    """Return a cell as text. A workbook holds the code 1001 as a number, which must not become "1001.0"."""
    return cell_text(int(cell) if type(cell) is float and cell.is_integer() else cell)
