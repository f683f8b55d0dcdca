"""What the other packages use of this one. It is not public, and may change in any release."""

from oracle.conventions._axes import compass_turns, oriented
from oracle.conventions._written import is_foreign_text
