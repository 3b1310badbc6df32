"""The compiled search: one working plan and the operators that change it."""
