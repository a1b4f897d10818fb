"""The engine `paths`: walk rules' decision diagrams, keeping what is known of each agent."""
