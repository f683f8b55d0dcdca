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
MAX_ITEMS = 100_000
"""The items of a list that has no limit of its own, and of all the lists of a text."""

MAX_NUMBERS = 3_000_000
"""The numbers in a list of lists."""

MAX_OPERANDS = 1000
"""The terms of a sum, or the factors of a product, in a text."""

MAX_TEXT_BITS = 1 << 26
"""The size of all the numbers that a text stands for, since a short one may be huge."""

MAX_NEARNESS_BITS = 3322
"""A parameter costs as many bits as it shares with a whole number. These are 1,000 digits."""

MAX_SERIES_BITS = 40_000
"""The precision of a quadrature or of a long sum, whose memory grows as the square of it."""

MAX_MATRIX_BITS = 4 * 10**9
"""The entries of a linear system times its precision."""

REACH = 8192
"""The bits that the precision loop may spend beyond twice what the request needs."""

COSTLY_REACH = 2048
"""The same for a value that takes many special functions, so that a refusal comes in seconds."""
