"""A shop's sales: from a file (``reading/reader.py`` shows every stage) to clean totals by item and period."""
