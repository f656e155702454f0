"""The public API, and the assembly of a run from its parts."""
