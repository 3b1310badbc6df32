"""What one cell says, however it was typed."""
