"""The loops that read and write text."""
