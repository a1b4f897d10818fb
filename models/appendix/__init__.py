"""The paper's appendix: envy graphs, the mapping from endowments to orders, trading cycles."""
