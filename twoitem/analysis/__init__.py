"""Questions about an optimum: sweeps, sensitivity, explanations, and the data of the cost surface."""
