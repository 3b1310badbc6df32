"""Travel on real roads, by OSRM."""
