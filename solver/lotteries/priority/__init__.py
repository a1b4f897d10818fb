"""The exact methods for random priority, and the planner that chooses among them."""
