"""Benchmarks, and the seeded workloads that they run."""
