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
            return vars(self).setdefault(name, getattr(self._source, name)())

        def __getstate__(self) -> dict[str, Any]:
            return {field.name: getattr(self, field.name) for field in fields(self)}


def lazy_record(kind: type[_Record], source: object) -> _Record:
    """Each field is what the method of that name of `source` gives."""
    record = object.__new__(kind)
    object.__setattr__(record, "_source", source)
    return record
