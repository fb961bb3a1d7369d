"""One module per file format, in and out. The only place that touches users' files."""
