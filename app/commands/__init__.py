"""One module per command, named after it, whose `main` is its Typer function."""
