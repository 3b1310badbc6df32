"""Routes with shipments, reloads, breaks, set-up times and further costs."""
