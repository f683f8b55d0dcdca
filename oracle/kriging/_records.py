"""Records whose fields are made when they are first read."""

from dataclasses import fields
from typing import TYPE_CHECKING, Any, TypeVar

_Record = TypeVar("_Record", bound="LazyRecord")


class LazyRecord:
    """A base for frozen dataclasses, which still take all their fields in their constructors."""

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in self.__dataclass_fields__:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            object.__setattr__(self, name, getattr(self._source, name)())
            return getattr(self, name)

        @property
        def __dict__(self) -> dict[str, Any]:
            """All the fields and nothing else, as `vars` gives for any other record."""
            return {field.name: getattr(self, field.name) for field in fields(self)}

        def __getstate__(self) -> dict[str, Any]:
            return vars(self)

        def __setstate__(self, state: dict[str, Any]) -> None:
            for name, value in state.items():
                object.__setattr__(self, name, value)


def lazy_record(kind: type[_Record], source: object) -> _Record:
    """Each field is what the method of that name of `source` gives."""
    record = object.__new__(kind)
    object.__setattr__(record, "_source", source)
    return record
