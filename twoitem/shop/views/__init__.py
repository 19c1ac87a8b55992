"""Sales, forecasts, plans and orders, as charts, tables and order sheets."""
