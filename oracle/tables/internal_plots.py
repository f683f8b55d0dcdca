"""What the other packages use of this one, where it needs Matplotlib. It is not public."""

from oracle.tables._drawing import draw
