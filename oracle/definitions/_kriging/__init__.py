"""Kriging, from its linear systems."""
