"""The stock on the shelf by age: the one ledger, and how lots are sold, spoil and expire."""
