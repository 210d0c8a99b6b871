"""Every combination of the grid's axes, ranked."""
