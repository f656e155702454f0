"""Relations that follow from measurements: dates and shapes."""
