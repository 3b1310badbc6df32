"""The days of a plan, and how both lists are placed on them."""
