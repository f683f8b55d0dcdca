"""What the other packages use of this one, where it needs Matplotlib. It is not public."""

from oracle.testing._error_plot import draw
