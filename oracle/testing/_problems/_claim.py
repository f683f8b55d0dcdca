"""What a program says that it can do, and the shipped problems that it is then given."""

from collections.abc import Iterable

from oracle.certified.internal.errors import DomainError, shown, suggestion
from oracle.models.internal import MODEL_CONSTRUCTORS
from oracle.testing._problems._problem import FEATURES, GRADES, OPTIONAL_FEATURES, KrigingProblem
from oracle.testing._problems._store import stored_problems


def _words(given: Iterable[str], name: str) -> set[str]:
    if not isinstance(given, Iterable):
        raise DomainError(f"{name} must be a list of features, got {shown(given)}")
    words, known = [given] if isinstance(given, str) else list(given), (*FEATURES, *GRADES)
    for word in words:
        if word not in (*known, *MODEL_CONSTRUCTORS):
            hint = suggestion(str(word), known)
            raise DomainError(
                f"{name} must name features or grades, got {shown(word)}.{hint} "
                f"They are: {', '.join(known)}"
            )
    return set(words)


class Claim:
    """The features and the grades that are allowed. `only` limits each kind that it names."""

    def __init__(
        self,
        without: Iterable[str] = (),
        only: Iterable[str] | None = None,
        also: Iterable[str] = (),
    ) -> None:
        features, grades = set(FEATURES) - set(OPTIONAL_FEATURES), set(GRADES)
        if only is not None:
            named = _words(only, "only")
            features = features if named and named <= grades else named - grades
            grades = named & grades or grades
        self.words = (features | grades | _words(also, "also")) - _words(without, "without")

    def covers(self, problem: KrigingProblem) -> bool:
        return self.words >= {problem.difficulty, *problem.features}

    def problems(self) -> list[KrigingProblem]:
        shipped = stored_problems()
        if found := list(filter(self.covers, shipped)):
            return found
        lacking = min(({p.difficulty, *p.features} - self.words for p in shipped), key=len)
        raise DomainError(
            "only and without leave no problem, so nothing would be checked. A problem needs a "
            "dimension, a kind of kriging and a family, as in only=['2d', 'ordinary', "
            f"'spherical']; the nearest one also needs {', '.join(sorted(lacking))}"
        )


def kriging_problems(
    *, without: Iterable[str] = (), only: Iterable[str] | None = None, also: Iterable[str] = ()
) -> list[KrigingProblem]:
    """The shipped problems that need no feature in `without`, and none outside `only`.

    Those with `neighbourhood`, `cokriging` or `sphere` come only when `only` or `also` names it.
    The grades `lower`, `average` and `higher` may be named too.

    >>> {p.samples.shape[1] for p in kriging_problems(without=["1d", "3d"])}
    {2}
    """
    return Claim(without, only, also).problems()
