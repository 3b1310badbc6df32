"""Vehicle lists."""
