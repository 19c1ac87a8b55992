"""Homework: a problem for each student of a class list, and the marks for their answers."""
