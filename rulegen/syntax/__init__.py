"""The lexer of every language that spells terms, and rule text, read and written."""
