"""Validation and calibration against observed damage."""
