"""VROOM's JSON: its requests and its answers, as of VROOM 1.15."""
