"""Today's order: what a shop should buy this morning."""
