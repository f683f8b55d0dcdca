"""Sizes that are checked before a call, because flint aborts or hangs past them."""

MAX_DIGITS = 100_000
MAX_BITS = 4_000_000
"""The highest working precision that a caller may ask for."""

MAX_INPUT_BITS = 1 << 17
"""The size of an argument's numerator or denominator: about 39,000 digits."""

MAX_EXACT_BITS = 1 << 22
"""A rational result that would be longer than this is carried as a ball."""

MAX_COUNT = 10**100
MAX_TEXT_LENGTH = 1_000_000
MAX_NESTING = 40

REACH = 8192
"""The bits that the precision loop may spend beyond twice what the request needs."""

COSTLY_REACH = 2048
"""The same for a value that takes many special functions, so that a refusal comes in seconds."""
