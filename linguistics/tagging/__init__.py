"""Parts of speech, features and lemmas in context."""
