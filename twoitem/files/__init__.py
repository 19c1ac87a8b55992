"""Scenario files, links and tables are read and written here."""
