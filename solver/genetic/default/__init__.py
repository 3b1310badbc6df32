"""The default preset: how its work is shared out among the compiled operators."""
