"""The rules of any problem that is not plain, a concern to a file."""
