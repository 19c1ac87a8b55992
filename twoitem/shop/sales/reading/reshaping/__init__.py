"""Files whose rows must be rearranged to make one table of sales."""
