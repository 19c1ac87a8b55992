"""What each item will sell after the last row. ``all_items.py`` has the steps in order."""
