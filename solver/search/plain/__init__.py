"""The rules of a plain problem: one depot, identical vehicles, deliveries and single windows."""
