"""Owns a run: its assembly, updates, verdict, conflicts and search."""
