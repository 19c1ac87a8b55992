"""Questions asked of a scenario: sweeps, theorem checks, exercises, demand fits."""
