"""A problem, its parts, and the checks on what they are given."""
