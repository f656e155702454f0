"""The forward-chaining engine: plans, the scheduler, joins, equality, built-ins and proofs."""
