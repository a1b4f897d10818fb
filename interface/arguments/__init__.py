"""From what users pass to a verb, such as a name or a function, to what the solver takes."""
