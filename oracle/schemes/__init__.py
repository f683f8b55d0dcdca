"""Polynomial schemes and spectra: Note 105."""

from oracle.schemes._checker import Certificate, check_certificate
from oracle.schemes._decision import (
    AdmissibleInterval,
    Definiteness,
    admissible_interval,
    positive_definite,
)
from oracle.schemes._operators import descente, randomise, transitive_montee
from oracle.schemes._spectra import integral_range, origin_slope, spectrum

__all__ = [
    "AdmissibleInterval",
    "Certificate",
    "Definiteness",
    "admissible_interval",
    "check_certificate",
    "descente",
    "integral_range",
    "origin_slope",
    "positive_definite",
    "randomise",
    "spectrum",
    "transitive_montee",
]
