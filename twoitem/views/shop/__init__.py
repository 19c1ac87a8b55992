"""Sales, forecasts and order plans, as charts and tables."""
