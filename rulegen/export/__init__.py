"""Rule files for other reasoners, and the means to run them."""
