"""Live results: objects that show their cage refined, and follow it."""
