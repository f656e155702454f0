"""Fusion: running a block of rules about pairs as lookup tables."""
