"""The five screens, which share one scenario."""
