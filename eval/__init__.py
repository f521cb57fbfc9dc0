"""Topics, judgements, runs and the measures that compare them."""
