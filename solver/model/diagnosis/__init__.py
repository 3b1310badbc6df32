"""What can be proven of a problem without a search, and why stops are left out."""
