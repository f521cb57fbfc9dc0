"""Proper names: people, organisations, places and others."""
