"""The paper's procedure move by move, and exercises."""
