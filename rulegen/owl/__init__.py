"""From OWL axioms and SWRL to rules."""
