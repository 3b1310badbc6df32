"""The search on one island. Knows nothing of MPI, terminals or the command line."""
