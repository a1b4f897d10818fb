"""How questions get answered. Returns values and never prints. Not public."""
