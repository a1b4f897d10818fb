"""From a function to a decision diagram, by following every answer that it can get."""
