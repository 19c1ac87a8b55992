"""Today's order in words, and the sheet that goes to a supplier: as HTML, plain text, CSV and XLSX.

The sheet has no zero lines, and nothing of the shop's own prices, stock or forecast. In each function, a ``supplier``
of None means all of them, and "" means the items that name none.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path
from typing import Any

from twoitem import text
from twoitem.files.export import csv_bytes, file_stem, xlsx_bytes
from twoitem.shop.order.result import Order, OrderLine
from twoitem.views.html import TEMPLATES

_CENT = Decimal("0.01")


@dataclass(frozen=True)
class Delivery:
    """What one supplier is to bring on one day. It has no zero lines."""

    supplier: str
    order_date: date
    delivery_date: date
    lines: tuple[OrderLine, ...]

    @property
    def value(self) -> Decimal:
        """The sum of the lines as they are printed, so that the sheet adds up."""
        return sum(map(line_value, self.lines), Decimal("0.00"))


def _by_date(order: Order) -> list[OrderLine]:
    return sorted(order.rows, key=lambda line: (line.order_date, line.delivery_date))


def suppliers(order: Order) -> list[str]:
    """Every supplier, with something to order or not. The one whose order is due first comes first."""
    return list(dict.fromkeys(line.supplier for line in _by_date(order)))


def deliveries(order: Order, supplier: str | None = None) -> list[Delivery]:
    """One for each supplier and day with something to order."""
    groups: dict[tuple[str, date, date], list[OrderLine]] = {}
    for line in _by_date(order):
        if line.quantity > 0 and supplier in (None, line.supplier):
            groups.setdefault((line.supplier, line.order_date, line.delivery_date), []).append(line)
    return [Delivery(*key, tuple(lines)) for key, lines in groups.items()]


def line_value(line: OrderLine) -> Decimal:
    """A line's value to the cent. Half a cent goes up, as on an invoice."""
    return Decimal(f"{line.cost:.14g}").quantize(_CENT, ROUND_HALF_UP)


def units(value: float, grouped: bool = True) -> str:
    """A quantity without the noise of arithmetic: 40, 2.5 or 1,200."""
    return format(value, ",.6f" if grouped else ".6f").rstrip("0").rstrip(".")


def in_units(value: float) -> str:
    return f"{units(value)} {'unit' if value == 1 else 'units'}"


def money(value: Decimal, currency: str) -> str:
    return f"{value:,} {currency}".strip()


def _unit_cost(line: OrderLine) -> Decimal:
    """The cost of a unit, with at least two decimals."""
    return Decimal(units(line.unit_cost, grouped=False)) + Decimal("0.00")


def amount(line: OrderLine) -> str:
    """A line in words: 4 packs of lamb, or 12 units of bread."""
    return f"{in_units(line.quantity) if line.pack_size == 1 else text.count(line.packs, 'pack')} of {line.item}"


def _near_day(day: date, today: date) -> str:
    """A weekday's name is enough within the coming week."""
    ahead = (day - today).days
    return "today" if ahead == 0 else f"{day:%A}" if ahead < 7 else text.day(day)


def when(delivery: Delivery, today: date) -> str:
    """Such as "Order today, for Thursday" or "Order by Monday, for Wednesday"."""
    due = "today" if delivery.order_date == today else f"by {_near_day(delivery.order_date, today)}"
    return f"Order {due}, for {_near_day(delivery.delivery_date, today)}"


def headline(order: Order, supplier: str, most: int = 5, after_placing: bool = False) -> str:
    """Say what to order from one supplier, naming at most ``most`` items, and its value. It is plain text."""
    due = deliveries(order, supplier)
    if not due:
        day = next(line.delivery_date for line in order.rows if line.supplier == supplier)
        return f"Nothing {'more ' if after_placing else ''}to order for {_near_day(day, order.today)}."
    sentences = ["On top of that:"] if after_placing else []
    for delivery in due:
        named, value = [amount(line) for line in delivery.lines], money(delivery.value, order.shop.currency)
        if len(named) > most:
            named[most - 1 :] = [text.count(len(named) - most + 1, "more item")]
        sentences.append(f"{when(delivery, order.today)}: {text.listed(named)}. Value: {value}.")
    return " ".join(sentences)


def file_name(order: Order, supplier: str | None, ending: str) -> str:
    """Such as order-dairy-2027-01-04.csv."""
    stem = file_stem(f"order {supplier or ''}")
    return f"{stem}-{order.today}.{ending}"


def _title(supplier: str | None) -> str:
    return f"Order to {supplier}" if supplier else "Order"


def _dates(delivery: Delivery) -> list[str]:
    return [
        f"Delivery date: {text.day(delivery.delivery_date, year=True)}",
        f"Order date: {text.day(delivery.order_date, year=True)}",
    ]


def _header(currency: str) -> list[str]:
    unit = f" ({currency})" if currency else ""
    return ["Item", "Packs", "Pack size", "Units", f"Unit cost{unit}", f"Value{unit}"]


def _numbers(line: OrderLine) -> list[Decimal]:
    quantities = (Decimal(units(each, grouped=False)) for each in (line.packs, line.pack_size, line.quantity))
    return [*quantities, _unit_cost(line), line_value(line)]


def sheet_html(order: Order, supplier: str | None = None) -> bytes:
    """A page to print, which stands alone. Each delivery starts a new sheet of paper."""
    sheets = [
        {
            "title": _title(delivery.supplier),
            "dates": _dates(delivery),
            "rows": [
                _header(order.shop.currency),
                *([line.item, *(f"{each:,}" for each in _numbers(line))] for line in delivery.lines),
                ["Total", "", "", "", "", f"{delivery.value:,}"],
            ],
        }
        for delivery in deliveries(order, supplier)
    ]
    title = f"{_title(supplier)}, {order.today}"
    template = TEMPLATES.from_string(Path(__file__).with_suffix(".html").read_text("utf-8"))
    return template.render(title=title, sheets=sheets).encode()


def sheet_text(order: Order, supplier: str | None = None) -> str:
    """Text to paste into a message. It has no columns, which only a fixed-width font would keep."""
    currency = order.shop.currency

    def lines(delivery: Delivery) -> Iterator[str]:
        yield from (_title(delivery.supplier), *_dates(delivery), "")
        for line in delivery.lines:
            packs = "" if line.pack_size == 1 else f"{text.count(line.packs, 'pack')} of {units(line.pack_size)} = "
            each = money(_unit_cost(line), currency)
            yield f"{line.item}: {packs}{in_units(line.quantity)} at {each} = {money(line_value(line), currency)}"
        yield from ("", f"Total: {money(delivery.value, currency)}")

    blocks = ["\n".join(" ".join(line.split()) for line in lines(each)) for each in deliveries(order, supplier)]
    return "\n\n\n".join(blocks or ["Nothing to order."]) + "\n"


def _table(order: Order, supplier: str | None) -> list[Sequence[Any]]:
    """The header, then each delivery's lines and total. A total has no dates, so it is not taken for stock."""
    rows: list[Sequence[Any]] = [["Supplier", *_header(order.shop.currency), "Order date", "Delivery date"]]
    for each in deliveries(order, supplier):
        rows += [
            [each.supplier, line.item, *_numbers(line), each.order_date, each.delivery_date] for line in each.lines
        ]
        rows.append([each.supplier, "Total", "", "", "", "", each.value, "", ""])
    return rows if any(row[0] for row in rows[1:]) else [row[1:] for row in rows]


def sheet_csv(order: Order, supplier: str | None = None) -> bytes:
    return csv_bytes(_table(order, supplier))


def sheet_xlsx(order: Order, supplier: str | None = None) -> bytes:
    return xlsx_bytes(_table(order, supplier))
