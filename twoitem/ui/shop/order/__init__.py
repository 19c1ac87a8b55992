"""The parts that only the Order page has."""
