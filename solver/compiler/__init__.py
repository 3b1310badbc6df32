"""How numba compiles the search, and where it keeps the result. It knows nothing of routing."""
