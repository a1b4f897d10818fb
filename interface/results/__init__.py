"""One file a kind of result: a frozen value and its JSON."""
