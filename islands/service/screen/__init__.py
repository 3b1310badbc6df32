"""The planning screen. Its page holds all of its state, and sends it with each question."""
