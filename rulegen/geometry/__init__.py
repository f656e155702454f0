"""Relations that follow from geometry. `terms`, `literals` and `catalogue` need no shapely."""
