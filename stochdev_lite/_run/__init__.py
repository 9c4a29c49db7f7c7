"""Running the notebooks: to verify their stored outputs, or to refresh them."""
