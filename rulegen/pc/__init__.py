"""The path-consistency backend. It shares the tables with the engine, and nothing else."""
