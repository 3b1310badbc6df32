"""A planner's list of stops."""
