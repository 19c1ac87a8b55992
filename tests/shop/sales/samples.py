"""Calendars that several tests of sales use."""

from datetime import date

from twoitem.shop.sales.history import Periods

DAYS, MONTHS = Periods("day", date(2026, 1, 5)), Periods("month", date(2020, 1, 1))
