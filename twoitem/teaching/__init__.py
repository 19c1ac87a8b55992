"""The walk-through of the paper's procedure, the hand method, theorem checks, exercises and their marking."""
