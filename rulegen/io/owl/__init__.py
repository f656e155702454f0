"""OWL's own syntaxes: two parsers that give axiom trees, and one mapping of those to RDF."""
