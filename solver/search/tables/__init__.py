"""From a `Problem` to the tables that the kernels read."""
