"""Keys for dictionaries of exact geometry."""


def exact_key(*numbers: object) -> str:
    """For rationals and nested tuples of them, whose text is far quicker to hash than they are."""
    return str(numbers)
