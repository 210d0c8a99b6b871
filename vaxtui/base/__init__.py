"""What every package may use: random draws, numba's set-up, safe writes, and the machine's limits."""
