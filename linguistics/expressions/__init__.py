"""Fixed expressions, and numbers, dates, times and amounts with their normalised values."""
