"""From calculi, OWL axioms and SWRL to rules."""
