"""The public verbs and the values that they return."""
