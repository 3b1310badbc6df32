"""Lengths, units, and how numbers are read and written."""
