"""The rule program on Spark: rules as joins, and calculus rows on the executors."""
