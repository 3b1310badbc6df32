"""What is particular to a list of vehicles."""
