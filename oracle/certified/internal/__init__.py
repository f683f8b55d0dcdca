"""What the other packages use of this one. It is not public, and may change in any release."""
