"""The forward-chaining engine: columns, joins, fusion and kernels."""
