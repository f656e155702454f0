"""Rule text, read and written."""
