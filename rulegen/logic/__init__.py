"""The rule program: terms, atoms, rules, and their text form."""
