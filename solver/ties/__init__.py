"""Among plans of equal cost, the one that a person would take."""
