"""Capacity curves, their idealisation and the target displacement."""
