"""A rule reasoner for space, time and OWL."""
