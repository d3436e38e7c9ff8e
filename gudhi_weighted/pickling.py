"""Pickles hold plain records with a version, and of our private names only `restore`. See docs/storage.md."""

import copyreg
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, TypeVar

VERSION = 4  # raise it when a record's fields change, and add the steps to `old_pickles.UPGRADES`

Fields = dict[str, Any]

_Class = TypeVar("_Class", bound=type)

RESTORERS: dict[str, Callable[[Fields], Any]] = {}  # by the kind of record


def restore(kind: str, version: int, record: Fields) -> Any:
    """Pickles name this function, so it must stay here."""
    record = up_to_date(kind, version, record)
    if kind not in RESTORERS:  # the public names between them import every kind
        package = sys.modules[str(__package__)]
        for name in package.__all__:
            getattr(package, name)
    if kind not in RESTORERS:
        raise _too_new(kind)
    return RESTORERS[kind](record)


def up_to_date(kind: str, version: int, record: Fields) -> Fields:
    if version > VERSION:
        raise _too_new(kind)
    for earlier in range(version, VERSION):
        record = old_pickles().UPGRADES[earlier].get(kind, dict)(record)
    return record


def _too_new(kind: str) -> ValueError:
    return ValueError(f"this pickle of a {kind} is from a later release; upgrade gudhi-weighted")


def pickle_as(kind: str, cls: type, record_of: Callable[[Any], Fields], restored: Callable[[Fields], Any]) -> None:
    """A user's subclass of a public class is still pickled as Python does it."""
    RESTORERS[kind] = restored

    def reduced(value: Any) -> tuple[Any, ...]:
        return restore, (kind, VERSION, record_of(value))

    if issubclass(cls, BaseException):  # Dask's tblib puts its own entry for each of these into copyreg
        cls.__reduce__ = reduced  # type: ignore[method-assign,assignment]
    else:
        copyreg.pickle(cls, reduced)


def recorded(kind: str, fields: str) -> Callable[[_Class], _Class]:
    """Pickle a class as a record of this kind, with these fields and no others. The names stay if the class changes.

    A field is the attribute of its name, unless the class gives it in `_record()`. `_restored(record)` undoes that.
    """
    names = fields.split()

    def record_of(value: Any) -> Fields:
        own = value._record() if hasattr(value, "_record") else {}
        if isinstance(value, BaseException):
            own = vars(value)  # such as its notes
        return {name: getattr(value, name) for name in names if name not in own} | own

    def register(cls: _Class) -> _Class:
        pickle_as(kind, cls, record_of, getattr(cls, "_restored", partial(with_fields, cls)))
        return cls

    return register


def with_fields(cls: Any, record: Fields) -> Any:
    if issubclass(cls, tuple):
        return cls(**record)
    value = cls.__new__(cls)
    for name, field in record.items():
        object.__setattr__(value, name, field)  # most are frozen
    if hasattr(value, "__post_init__"):
        value.__post_init__()
    return value


def old_pickles() -> Any:
    """The module that reads the pickles of earlier releases. It stands above all others, so it is found by name."""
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
        _, _, name = module.__name__.partition(".")
        vars(module).update(old_pickles().former_names(name))


sys.meta_path.append(_FormerModules())
