"""The figures, tables and frames of the Prices page."""
