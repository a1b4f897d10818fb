"""Boolean circuits, and problems and rules as their unknowns."""
