"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.fluctuations._directions import Cone, LagFilter, read_cone
from oracle.fluctuations._experimental import MAX_EXPERIMENTAL_SAMPLES
from oracle.fluctuations._pairs import in_whole_numbers
