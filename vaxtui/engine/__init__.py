"""Random streams and numba kernels. Arrays in, arrays out."""
