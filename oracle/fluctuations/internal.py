"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.fluctuations._directions import (
    Cone as Cone,
    LagFilter as LagFilter,
    read_cone as read_cone,
)
from oracle.fluctuations._experimental import MAX_EXPERIMENTAL_SAMPLES as MAX_EXPERIMENTAL_SAMPLES
from oracle.fluctuations._increments import read_lag as read_lag
from oracle.fluctuations._pairs import in_whole_numbers as in_whole_numbers
