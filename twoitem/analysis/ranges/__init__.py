"""The optimum over ranges of its inputs: curves, maps, and how far each input can move."""
