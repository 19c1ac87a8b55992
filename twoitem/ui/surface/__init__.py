"""The parts of the Surface page."""
