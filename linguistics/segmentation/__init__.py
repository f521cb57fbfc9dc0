"""Sentences, and words as Universal Dependencies has them."""
