"""Experimental variograms in float64."""
