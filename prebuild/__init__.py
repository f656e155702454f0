"""What a build does: it compiles kernels and prepares tables. This package is not installed."""
