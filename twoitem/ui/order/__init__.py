"""The parts of the Order page. Plan shares the shop's memory and its tables."""
