"""One module per published method, and the ranking."""
