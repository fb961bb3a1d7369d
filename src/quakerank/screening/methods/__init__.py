"""One module per published method. Each offers `FORMS`, and is found without being listed anywhere."""
