"""The public functions, and KnowledgeBase."""
