"""Kriging in float64."""
