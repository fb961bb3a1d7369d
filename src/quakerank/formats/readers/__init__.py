"""One module per format that is read. Each turns a file into a `Sheet`."""
