"""Reading collections, and the index that holds them."""
