"""Models in float64."""
