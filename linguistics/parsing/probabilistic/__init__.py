"""Probabilistic context-free grammars: learning them, pruning their charts, and scoring their trees."""
