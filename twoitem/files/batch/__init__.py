"""Batch tables: many scenarios in one CSV file or workbook."""
