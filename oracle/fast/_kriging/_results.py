"""What kriging's twins return. A field that is large or dear is computed when it is first read."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

import numpy as np

from oracle.fast._arrays import Floats, Indices, result


class Deferred(NamedTuple):
    """`compute` gives the field for a flat list of targets, whose numbers are in `targets`."""

    compute: Callable[[Indices], Floats]
    targets: Indices

    def __repr__(self) -> str:
        return "<computed when read>"

    def value(self) -> Any:
        found = self.compute(self.targets.ravel())
        return result(found.reshape(self.targets.shape + found.shape[1:]))


class _OnDemand:
    """A field that may be given as `Deferred`."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __set__(self, record: object, value: object) -> None:
        vars(record)[self._name] = value

    def __get__(self, record: object, owner: type) -> Any:
        if record is None:
            return self
        if isinstance(value := vars(record)[self._name], Deferred):
            vars(record)[self._name] = value.value()
        return vars(record)[self._name]


@dataclass(frozen=True, repr=False)
class Kriging:
    """The oracle's fields as arrays. Those of `krige_many` begin with the targets' axes.

    Its items are then the results for each target, as in the oracle. With a neighbourhood each
    target has its own `condition`. That, and more than 2^23 weights, are computed when they are
    read, so take the items that you want first: `found[:100].weights`.
    """

    weights: Floats
    multipliers: Floats
    variance: Any
    estimate: Any
    condition: Any

    def _mapped(self, change: Callable[[Any], Any]) -> "Kriging":
        def changed(name: str, field: Any) -> Any:
            if isinstance(field, Deferred):
                return Deferred(field.compute, np.asarray(change(field.targets)))
            is_shared = field is None or (name == "condition" and type(field) is float)
            return field if is_shared else change(field)

        return Kriging(**{name: changed(name, field) for name, field in vars(self).items()})

    def __getitem__(self, index: Any) -> "Kriging":
        return self._mapped(lambda field: field[index])

    def __iter__(self) -> Iterator["Kriging"]:
        return (self[index] for index in range(len(self)))

    def __len__(self) -> int:
        return len(self.variance)

    def __bool__(self) -> bool:
        return True

    def __repr__(self) -> str:
        return f"Kriging({', '.join(f'{name}={field!r}' for name, field in vars(self).items())})"

    def __reduce__(self) -> tuple[type["Kriging"], tuple[Any, ...]]:
        return Kriging, tuple(getattr(self, field.name) for field in fields(self))


for _name in ("weights", "condition"):  # After the dataclass, which would take them for defaults.
    setattr(Kriging, _name, _OnDemand(_name))


def on_grid(found: Kriging, shape: tuple[int, ...]) -> Kriging:
    return found._mapped(lambda field: result(field.reshape(shape + field.shape[1:])))
