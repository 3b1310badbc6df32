"""A user's own distances and durations."""
