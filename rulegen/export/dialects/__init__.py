"""How each target spells terms and conditions, and which it cannot."""
