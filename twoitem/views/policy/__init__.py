"""A policy as the grid of cells, as curves over time and as tables."""
