"""The checker, which times and judges plans in plain Python."""
