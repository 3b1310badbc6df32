"""Changing a plan: what is kept of it, what has happened, and what is left of the day."""
