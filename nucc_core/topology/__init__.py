"""How points are joined, and how they are joined after a split. No rule is used here."""
