"""The exact solver. Start at ``solver.py``."""
