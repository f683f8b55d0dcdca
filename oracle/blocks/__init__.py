"""Means of a variogram over supports."""

from oracle.blocks._montee import montee, montee_mean

__all__ = ["montee", "montee_mean"]
