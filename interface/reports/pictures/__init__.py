"""Pictures, as shapes that every format can draw."""
