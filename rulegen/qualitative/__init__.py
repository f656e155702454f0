"""Qualitative calculi: their tables as rules, fusion, and networks with their kernels."""
