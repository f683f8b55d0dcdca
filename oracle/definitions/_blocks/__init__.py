"""Means over supports, from their definitions."""
