"""A shop's tables: read from files, kept as typed, checked into a ``Shop``, and saved as one workbook."""

from twoitem.shop.tables.checking import checked_shop, shop_or_error
from twoitem.shop.tables.columns import COLUMNS, column_of
from twoitem.shop.tables.reading import read_upload, tables_from
from twoitem.shop.tables.saving import shop_workbook
from twoitem.shop.tables.tables import CellProblem, ShopTables

__all__ = [
    "COLUMNS",
    "CellProblem",
    "ShopTables",
    "checked_shop",
    "column_of",
    "read_upload",
    "shop_or_error",
    "shop_workbook",
    "tables_from",
]
