"""Compiles rulegen's kernels into extension modules. It is not installed with the package."""
