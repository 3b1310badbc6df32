"""The operators of the default preset."""
