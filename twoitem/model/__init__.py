"""The scenario and its mathematics: demand, limits and the one cost function."""
