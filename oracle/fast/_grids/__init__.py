"""The variances of grids in float64."""
