"""Whether an object computes with a library's own formulas. A name does not tell."""

from collections.abc import Iterable
from inspect import getattr_static

from oracle.certified.internal.errors import UnsupportedError


def library_class(given: object, package: str) -> type | None:
    """The nearest class of the object that the package defines."""
    classes = type(given).__mro__
    return next((kind for kind in classes if kind.__module__.partition(".")[0] == package), None)


def own_formula(given: object, member: str, package: str) -> UnsupportedError:
    return UnsupportedError(
        f"this {type(given).__name__} has no counterpart here: its {member} is not the one that "
        f"{package} defines. Write the model in its text form, for oracle.as_model"
    )


def require_library_formulas(given: object, package: str, members: Iterable[str]) -> None:
    """Refuse an object on which a subclass, a namesake or an assignment defines one of these."""
    original = library_class(given, package)
    for member in members:
        if getattr_static(given, member, None) is not getattr_static(original, member, None):
            raise own_formula(given, member, package)
