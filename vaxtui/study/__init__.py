"""The questions we answer, their statistics, and where their work runs."""
