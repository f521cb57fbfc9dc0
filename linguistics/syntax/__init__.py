"""Shallow syntax: each language's grammar, run as a cascade."""
