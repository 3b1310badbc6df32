"""`islands serve`: VROOM's protocol, long jobs and the planning screen, over HTTP."""
