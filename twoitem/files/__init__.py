"""Scenario files, links and tables are read and written here. Nothing here knows of sales or plans."""
