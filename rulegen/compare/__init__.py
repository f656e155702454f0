"""Second opinions: other reasoners, run on the same input and held against our answers."""
