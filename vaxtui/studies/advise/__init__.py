"""The best plan at each level of knowledge, and what to do."""
