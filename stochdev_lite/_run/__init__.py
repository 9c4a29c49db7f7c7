"""Running the notebooks under nbval: to verify their stored outputs, or to refresh them."""
