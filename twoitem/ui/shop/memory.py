"""The server's half of remembering a shop in the browser. ``static/shop_memory.js`` is the other half.

The browser *reports* what it has stored, at first and whenever another tab changes that. It stores a new text only
once the server has taken its latest report.
"""

import json
import secrets
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from twoitem.shop.tables import COLUMNS, ShopTables
from twoitem.shop.tables.saving import FORMAT, upgrade_format_1
from twoitem.shop.tables.tables import json_object

_BOXES = ("shop-season-delivery-cost", "fit-file-r-")
_ADVICE = "Before you leave, save it as a workbook under My shop."
_FAULTS = {
    "blocked": f"This browser does not let the page remember your shop. {_ADVICE}",
    "full": f"This browser has no room left, so your latest changes are not remembered. {_ADVICE}",
}
_UNREADABLE = (
    "The shop that this browser remembered cannot be read: it is damaged, or from a newer version. It will not be "
    "erased. If you saved a workbook, open it under My shop."
)


class Stored(NamedTuple):
    """A shop's tables, and the day on which its undated lots were counted. ``boxes`` has what else was typed."""

    tables: ShopTables
    day: date
    boxes: Mapping[str, str] = {}

    def text(self) -> str:
        day = str(self.day) if any(self.tables.stock) else None
        boxes = f',"boxes":{json.dumps(self.boxes, sort_keys=True)}' if self.boxes else ""
        return f'{{"format":{FORMAT},"day":{json.dumps(day)},"tables":{self.tables.to_json()}{boxes}}}'


def read(stored: str, today: date) -> Stored | None:
    """Return what ``Stored.text`` wrote, or None if it is anything else."""
    whole = json_object(stored)
    tables = json_object(whole.get("tables"))
    if whole.get("format") not in (1, FORMAT) or not all(isinstance(tables.get(table), list) for table in COLUMNS):
        return None
    found = ShopTables.from_json(tables)
    if whole["format"] == 1:
        upgrade_format_1(found)
    return Stored(found, date_in(whole.get("day")) or today, boxes_in(json_object(whole.get("boxes"))))


def boxes_in(view: Mapping[str, object]) -> dict[str, str]:
    """Return the text of Plan's boxes that are in no table and no link."""
    return {name: typed for name, typed in view.items() if name.startswith(_BOXES) and type(typed) is str and typed}


def date_in(written: object) -> date | None:
    try:
        return date.fromisoformat(str(written))
    except ValueError:
        return None


@dataclass
class Browser:
    """What this session knows of its browser. ``taken`` numbers the last report, and is 0 before the first."""

    session: str = field(default_factory=lambda: secrets.token_hex(8))
    taken: int = 0
    today: date | None = None
    fault: str = ""
    unreadable: bool = False
    forgetting: bool = False
    # Whether the browser holds a shop, which an Undo that empties the tables must then replace.
    holds_shop: bool = False
    # After a report, the shop as it then stood. It is not sent back, or two tabs would answer each other for ever.
    just_read: bool = False
    as_read: str | None = None

    @property
    def messages(self) -> list[str]:
        return [*([_FAULTS[self.fault]] if self.fault in _FAULTS else []), *([_UNREADABLE] if self.unreadable else [])]

    def request(self, shop: Stored) -> dict[str, Any]:
        """Return the data for the script. Its ``text`` is None if there is nothing to store, and empty to forget."""
        written = shop.text()
        if self.just_read:
            self.just_read, self.as_read = False, written
        if written != self.as_read:
            self.as_read = None
        is_empty = not any(any(shop.tables.rows(table)) for table in COLUMNS)
        self.forgetting &= is_empty
        self.holds_shop |= not is_empty
        text = "" if self.forgetting else written if self.holds_shop and self.taken and not self.as_read else None
        known = {"session": self.session, "taken": self.taken, "fault": self.fault, "date": str(self.today)}
        return known | {"text": text, "unreadable": self.unreadable}
