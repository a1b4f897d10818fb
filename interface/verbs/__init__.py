"""One file a verb: resolve the arguments, ask the solver, and return a result."""
