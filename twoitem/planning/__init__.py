"""The order plan for a season, the stock simulation, and the replay on past sales."""
