"""A shop's sales: reading the file, cleaning it, forecasting, and fitting demand."""
