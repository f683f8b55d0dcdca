"""The variances of grids, from their definitions."""
