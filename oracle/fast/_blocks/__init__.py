"""Means over supports, and the montée, in float64."""
