"""Proofs, and the reasons that there is none, in forms that people and programs can read."""
