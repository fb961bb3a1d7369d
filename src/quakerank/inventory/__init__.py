"""Columns and units, derived values and problems. Knows no file format and no method."""
