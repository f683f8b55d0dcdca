"""Covariograms and coregionalisations, from their definitions."""
