"""Generated exports of each known kind, all of the same invented orders. Every personal value holds ``MARK``."""

import csv
import io
import random
from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

MARK = "Zqx"
PRICES = {"Fern": 7.0, "Pot": 4.5, "Toffee": 2.25}
LAST_DAY = date(2026, 11, 29)


@dataclass
class Order:
    number: int
    when: datetime
    status: str  # paid, pending, partially_refunded, refunded or cancelled
    lines: dict[str, int]

    @property
    def total(self):
        return sum(PRICES[item] * units for item, units in self.lines.items())

    @property
    def counts(self):
        return self.status not in ("refunded", "cancelled")


def orders(last_day=LAST_DAY, days=28):
    """Eight orders a day. The first of each day is paid and holds every item."""
    rng, made = random.Random(0), []
    statuses = ["paid"] * 8 + ["pending", "partially_refunded", "refunded", "cancelled"]
    for ago in reversed(range(days)):
        for place in range(8):
            when = datetime.combine(last_day - timedelta(ago), time(9 + 2 * place, rng.randrange(60), 7))
            lines = {item: rng.randint(1, 3) for item in rng.sample(list(PRICES), rng.randint(1, 3) if place else 3)}
            made.append(Order(1001 + len(made), when, rng.choice(statuses) if place else "paid", lines))
    return made


def sold(last_day=LAST_DAY, days=28, cancelled=False):
    """Each item's units on each day, as a reader should find them."""
    units = Counter()
    for order in orders(last_day, days):
        if order.counts or cancelled:
            units.update({(item, (last_day - order.when.date()).days): count for item, count in order.lines.items()})
    return {item: [units[item, ago] for ago in reversed(range(days))] for item in PRICES}


def export(kind, last_day=LAST_DAY, days=28, encoding="utf-8"):
    """The bytes of a CSV file. ``kind`` is a key of ``KINDS``."""
    header, rows_of = KINDS[kind]
    writer = csv.DictWriter(text := io.StringIO(), header.split(","), extrasaction="ignore")
    writer.writeheader()
    for order in orders(last_day, days):
        # A few customers come again and again, so that their columns have few values, as a branch's has.
        who = f"{MARK}{order.number % 7}"
        marked = {name: f"{who}@example.com" if "mail" in name else f"Zoë {who}" for name in _PERSONAL.split(",")}
        writer.writerows(marked | row for row in rows_of(order))
    return text.getvalue().encode(encoding)


_PERSONAL = (
    "Email,Billing Name,Billing Street,Billing Address1,Billing Company,Billing City,Billing Zip,Billing Province,"
    "Billing Country,Billing Phone,Shipping Name,Shipping Street,Shipping City,Shipping Country,Notes,Tags,Phone,"
    "Employee,Buyer,Ship Name,Ship Address1,Ship City,Ship State,Ship Country,Variations,Customer Name,Customer ID,"
    "Details,Customer Note,First Name (Billing),City (Billing),Email (Billing),Customer,billing_first_name,"
    "billing_email,billing_city,customer_note"
)


def _shopify(order):
    when = f"{order.when} -0500"
    first = {
        "Financial Status": "paid" if order.status == "cancelled" else order.status,
        "Cancelled at": when if order.status == "cancelled" else "",
        "Paid at": when,
        "Fulfilled at": f"{order.when + timedelta(2)} -0500",
        **{"Currency": "USD", "Subtotal": order.total, "Shipping": 5, "Total": order.total + 5, "Id": order.number},
        **{"Location": "Market stall", "Source": "web", "Discount Code": "Autumn sale", "Receipt Number": order.number},
    }
    tip = {"Tip": 1} if order.number % 9 == 0 else {}
    for place, (item, units) in enumerate((order.lines | tip).items()):
        line = {"Lineitem quantity": units, "Lineitem name": item, "Lineitem price": f"{PRICES.get(item, 1):.2f}"}
        line |= {
            "Lineitem compare at price": "9.99",
            "Lineitem sku": item[:2],
            "Lineitem fulfillment status": "pending",
        }
        yield {"Name": f"#{order.number}", "Created at": when, **line, **({} if place else first)}


def _etsy(order):
    for place, (item, units) in enumerate(order.lines.items() if order.counts else ()):
        yield {
            **{"Sale Date": f"{order.when:%m/%d/%y}", "Item Name": item, "Quantity": units, "Price": PRICES[item]},
            **{"Date Paid": f"{order.when:%m/%d/%Y}", "Date Shipped": f"{order.when + timedelta(3):%m/%d/%Y}"},
            **{"Item Total": units * PRICES[item], "Coupon Code": "Autumn sale", "Order ID": order.number},
            "Transaction ID": 10 * order.number + place,
        }


def _square(order):
    for sign, event in ((1, "Payment"), (-1, "Refund"))[: 1 if order.counts else 2]:
        for item, units in order.lines.items():
            amount = f"{'-' * (sign < 0)}${units * PRICES[item]:.2f}"
            yield {
                **{"Date": order.when.date(), "Time": order.when.time(), "Time Zone": "Eastern Time (US & Canada)"},
                **{"Category": "Garden", "Item": item, "Qty": f"{sign * units}.0", "Price Point Name": "Regular"},
                **{"Gross Sales": amount, "Net Sales": amount, "Transaction ID": f"T{order.number}{event[0]}"},
                **{"Event Type": event, "Location": "High Street", "Count": sign * units, "Unit": "ea"},
            }


def _woo_status(order):
    return {"paid": "completed", "partially_refunded": "processing"}.get(order.status, order.status)


def _woo_advanced(order):
    for place, (item, units) in enumerate(order.lines.items(), start=1):
        yield {
            **{"Order Number": order.number, "Order Status": _woo_status(order).title(), "Item #": place},
            **{"Order Date": f"{order.when:%Y-%m-%d %H:%M}", "Order Total Amount": order.total, "Item Name": item},
            **{"Quantity (- Refund)": 0 if order.status == "refunded" else units, "Item Cost": PRICES[item]},
        }


def _woo_order(order):
    listed = [
        f"name:{item}|product_id:7|quantity:{units}|total:{units * PRICES[item]:.2f}|meta:For {MARK}"
        for item, units in order.lines.items()
    ]
    yield {
        **{"order_id": order.number, "order_date": order.when, "paid_date": order.when, "order_total": order.total},
        **{"status": f"wc-{_woo_status(order)}", "line_items": ";".join(listed)},
        **{f"line_item_{place}": line for place, line in enumerate(listed, start=1)},
    }


def _woo_items(order):
    for item, units in order.lines.items():
        line = {"item_name": item, "item_quantity": units, "item_subtotal": units * PRICES[item]}
        yield next(_woo_order(order)) | line | {"item_refunded_qty": units * (order.status == "refunded")}


def _woo_analytics(order):
    yield {
        **{"Date": order.when, "Order #": order.number, "Status": _woo_status(order), "Net Sales": order.total},
        "Product(s)": ", ".join(f"{units}× {item}" for item, units in order.lines.items()),
        "Items sold": sum(order.lines.values()),
    }


_WOO = "order_id,order_date,paid_date,status,order_total,billing_first_name,billing_email,billing_city,customer_note,"
KINDS = {
    "Shopify": (
        "Name,Email,Financial Status,Paid at,Fulfillment Status,Fulfilled at,Accepts Marketing,Currency,Subtotal,"
        "Shipping,Taxes,Total,Discount Code,Discount Amount,Shipping Method,Created at,Lineitem quantity,"
        "Lineitem name,Lineitem price,Lineitem compare at price,Lineitem sku,Lineitem requires shipping,"
        "Lineitem taxable,Lineitem fulfillment status,Billing Name,Billing Street,Billing Address1,Billing Company,"
        "Billing City,Billing Zip,Billing Province,Billing Country,Billing Phone,Shipping Name,Shipping Street,"
        "Shipping City,Shipping Country,Notes,Note Attributes,Cancelled at,Payment Method,Refunded Amount,Vendor,"
        "Outstanding Balance,Employee,Location,Device ID,Id,Tags,Risk Level,Source,Lineitem discount,Tax 1 Name,"
        "Tax 1 Value,Phone,Receipt Number,Duties,Next Payment Due At",
        _shopify,
    ),
    "Etsy": (
        "Sale Date,Item Name,Buyer,Quantity,Price,Coupon Code,Discount Amount,Order Shipping,Item Total,Currency,"
        "Transaction ID,Listing ID,Date Paid,Date Shipped,Ship Name,Ship Address1,Ship City,Ship State,Ship Country,"
        "Order ID,Variations,SKU",
        _etsy,
    ),
    "Square": (
        "Date,Time,Time Zone,Category,Item,Qty,Price Point Name,SKU,Modifiers Applied,Gross Sales,Discounts,"
        "Net Sales,Tax,Transaction ID,Payment ID,Device Name,Notes,Details,Event Type,Location,Dining Option,"
        "Customer ID,Customer Name,Unit,Count",
        _square,
    ),
    "WooCommerce": (
        "Order Number,Order Status,Order Date,Customer Note,First Name (Billing),City (Billing),Email (Billing),"
        "Order Total Amount,SKU,Item #,Item Name,Quantity (- Refund),Item Cost",
        _woo_advanced,
    ),
    "WooCommerce, a row an item": (_WOO + "item_name,item_quantity,item_subtotal,item_refunded_qty", _woo_items),
    "WooCommerce, a column a line": (_WOO + "line_item_1,line_item_2,line_item_3", _woo_order),
    "WooCommerce, lines in one cell": (_WOO + "line_items", _woo_order),
    "WooCommerce Analytics": ("Date,Order #,Status,Customer,Product(s),Items sold,Net Sales", _woo_analytics),
}
