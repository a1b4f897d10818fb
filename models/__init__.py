"""What things are: problems, domains, rules, properties and their formulas. Not public."""
