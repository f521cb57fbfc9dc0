"""Anaphora resolution: what pronouns, dropped subjects, descriptions and short names stand for."""
