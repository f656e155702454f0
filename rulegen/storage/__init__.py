"""Numbered terms, and tables and indexes of those numbers."""
