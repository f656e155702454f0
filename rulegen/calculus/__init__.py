"""Qualitative calculi as data, and the laws that they obey."""
