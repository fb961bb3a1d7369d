"""One module per command. The package root exports the public names."""
