"""Side-by-side runs against other solvers."""
