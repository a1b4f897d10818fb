"""Random rules, their properties, and seeded draws."""
