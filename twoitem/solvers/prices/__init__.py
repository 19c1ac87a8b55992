"""The most profitable prices. This extends the paper's model, and is not the paper's."""
