"""Pickles hold plain records with a version, and of our private names only `restore`. See docs/storage.md."""

import copyreg
import sys
from collections.abc import Callable
from dataclasses import fields
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, TypeVar

VERSION = 1  # raise it when a record's fields change, and let `restore` bring the earlier ones up to date

Fields = dict[str, Any]

_Class = TypeVar("_Class", bound=type)

_RESTORERS: dict[str, Callable[[Fields], Any]] = {}  # by the kind of record, which keeps its name if its class moves


def restore(kind: str, version: int, record: Fields) -> Any:
    """Pickles name this function, so it must stay here."""
    if kind not in _RESTORERS:  # the public names between them import every kind
        package = sys.modules[str(__package__)]
        for name in package.__all__:
            getattr(package, name)
    if version > VERSION or kind not in _RESTORERS:
        raise ValueError(f"this pickle of a {kind} is from a later release; upgrade gudhi-weighted")
    return _RESTORERS[kind](record)


def pickle_as(kind: str, cls: type, record_of: Callable[[Any], Fields], restored: Callable[[Fields], Any]) -> None:
    """A user's subclass of a public class is still pickled as Python does it."""
    _RESTORERS[kind] = restored

    def reduced(value: Any) -> tuple[Any, ...]:
        return restore, (kind, VERSION, record_of(value))

    if issubclass(cls, BaseException):  # Dask's tblib puts its own entry for each of these into copyreg
        cls.__reduce__ = reduced  # type: ignore[method-assign,assignment]
    else:
        copyreg.pickle(cls, reduced)


def recorded(cls: _Class) -> _Class:
    """Pickle a dataclass, a named tuple or an exception by its fields, or any class by `_record` and `_restored`."""
    record_of = getattr(cls, "_record", fields_of)
    restored = getattr(cls, "_restored", lambda record: _with_fields(cls, record))
    pickle_as(cls.__name__, cls, record_of, restored)
    return cls


def fields_of(value: Any) -> Fields:
    if isinstance(value, BaseException):
        return {"args": value.args, **vars(value)}
    names = value._fields if isinstance(value, tuple) else [field.name for field in fields(value)]  # type: ignore[attr-defined]
    return {name: getattr(value, name) for name in names}


def _with_fields(cls: Any, record: Fields) -> Any:
    if issubclass(cls, tuple):
        return cls(**record)
    value = cls.__new__(cls)
    for name, field in record.items():
        object.__setattr__(value, name, field)  # most are frozen
    if hasattr(value, "__post_init__"):
        value.__post_init__()
    return value


def old_pickles() -> Any:
    """The module that reads the pickles of releases up to 0.3.0. It stands above all others, so it is found by name."""
    return import_module(f"{__package__}.old_pickles")


class _FormerModules:
    """The last resort of an import: a module that is gone, but that a pickle may name."""

    def find_spec(self, name: str, path: Any, target: Any = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        if package != __package__ or module not in old_pickles().FORMER_MODULES:
            return None
        return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """Python makes a plain one."""

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = old_pickles().former_name


sys.meta_path.append(_FormerModules())
