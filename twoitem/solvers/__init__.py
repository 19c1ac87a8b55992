"""The exact solver, the paper's procedure and the policy that both return. The public functions are in ``api.py``."""
