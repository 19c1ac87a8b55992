"""The exact solver. Start at ``solver.py``, which has the whole method. ``docs/solver.md`` derives it."""
