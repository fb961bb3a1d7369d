"""Damage matrices, reliability, fragility, loss and retrofit."""
