"""Generated exercises, shared between tests because each takes a search."""

from functools import cache

from twoitem.teaching import exercises

generated = cache(exercises.generate)
