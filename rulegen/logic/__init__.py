"""The rule program: terms, atoms, rules and proofs, and what can be told from their form."""
