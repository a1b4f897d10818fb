"""Problems, their axes, and what a rule needs from them."""
