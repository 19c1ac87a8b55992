"""How often to order in a season: the demand to plan on, the cheapest deliveries, and their packs and margin."""
