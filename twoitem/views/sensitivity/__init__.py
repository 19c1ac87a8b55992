"""How the optimum changes with its inputs, as charts and tables."""
