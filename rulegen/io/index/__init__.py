"""A knowledge base saved as Parquet. The format is in docs/index-format.md."""
