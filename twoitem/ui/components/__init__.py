"""Widgets, charts and layout that several pages use."""
