"""Who the agents of a table are."""
