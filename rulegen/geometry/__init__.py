"""Relations that follow from geometry. `terms`, `choice` and `catalogue` need no shapely."""
