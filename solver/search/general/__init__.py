"""The rules of any other problem, a concern to a file."""
