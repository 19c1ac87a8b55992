"""The parts of the Order page. Fit shares the shop's memory and its tables."""
