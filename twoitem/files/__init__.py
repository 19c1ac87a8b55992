"""Scenario files, links and tables in; policies out."""
