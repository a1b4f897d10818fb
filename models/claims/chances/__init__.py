"""Claims about a lottery that look at more than one matrix, or behind it."""
