"""The local browser app: thin over the API."""
