"""Marks what a student answers to an exercise, and says why."""
