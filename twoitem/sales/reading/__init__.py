"""Sales files as people have them. ``reader`` has the whole way, from proposing roles to adding up."""
