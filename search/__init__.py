"""Queries, ranking models, snippets and explanations."""
