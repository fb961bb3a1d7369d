"""The building model, its hinges and the pushover solver."""
