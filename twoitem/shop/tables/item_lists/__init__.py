"""A list of items as a till or a web shop saves it, turned into the items table."""
