"""One source, two ways to run it: compiled by Numba, or by the interpreter.

A kernel allocates nothing and takes arrays, numbers and named tuples of them. Its annotations are its Numba
signature. The interpreter runs it on inputs too small to be worth a compilation, and on Python's integers.
"""

import hashlib
import re
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Annotated, Any, Generic, ParamSpec, TypeVar, get_args, get_type_hints

import numba
import numpy as np
from numba.core import event
from numba.extending import intrinsic, overload, register_jitable
from numpy.typing import NDArray

from .linking import helper_pipeline, kernel_pipeline
from .workers import Workers

Int32 = Annotated[NDArray[Any], numba.int32[::1]]
Int64 = Annotated[NDArray[Any], numba.int64[::1]]
Bytes = Annotated[NDArray[Any], numba.uint8[::1]]
Bits = Annotated[NDArray[Any], numba.uint32[::1]]
Floats = Annotated[NDArray[Any], numba.float64[::1]]
Table = Annotated[NDArray[Any], numba.int32[:, ::1]]
Words = Annotated[NDArray[Any], numba.int64[:, ::1]]
Matrix = Annotated[NDArray[Any], numba.float64[:, ::1]]
Coefficients = Int64  # or an array of Python's integers, which only the interpreter takes

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_Function = TypeVar("_Function", bound=Callable[..., Any])

_NEVER_WAITS = 50  # simplices, on which the interpreter is as quick
_PATIENCE = 150_000  # passes over a simplex: a second or two in the interpreter
_COMPILED_STEPS = 20_000_000  # between two returns to Python
_INTERPRETED_STEPS = 100_000
_SCALARS = {int: numba.int64, float: numba.float64, bool: numba.boolean}
_OPTIONS = {
    "nogil": True,
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "pipeline_class": kernel_pipeline,
}
# The packages whose helpers and constants the kernels of others use.
_SHARED = [f"{__name__.partition('.')[0]}.{name}" for name in ("runtime", "engine", "geometry")]
_NOTICE = "gudhi_weighted: compiling the engine. Each part takes some seconds, once: the result is cached."


def helper(function: _Function) -> _Function:
    """Let kernels call a function that stays an ordinary Python function."""
    # Without the runtime, Numba counts no references to the arrays that it passes.
    register_jitable(_nrt=False, forceinline=True, error_model="numpy", pipeline_class=helper_pipeline)(function)
    return function


def outlined_helper(function: _Function) -> _Function:
    """A helper for a rare path, which is compiled once and not into each caller."""
    register_jitable(_nrt=False, error_model="numpy", pipeline_class=helper_pipeline)(function)
    return function


def interpreted_only(function: _Function) -> _Function:
    """Mark a check on integers that are too large ever to reach compiled code."""
    overload(function, strict=False)(lambda *_: lambda *_: None)
    return function


class Kernel(Generic[_Arguments, _Result]):
    """A function that runs compiled once the compiler is active, unless it is given Python's integers.

    It is compiled at its first such call, so that nobody waits for a kernel that they do not use.
    """

    def __init__(self, function: Callable[_Arguments, _Result]) -> None:
        self.function: Callable[..., _Result] = function
        self.dispatcher: Any = None

    def __call__(self, *arguments: _Arguments.args, **_: _Arguments.kwargs) -> _Result:
        if COMPILER.active and self.dispatcher and _are_plain(arguments):
            return self.dispatcher(*arguments)
        arrays = _arrays_in(arguments)
        if not COMPILER.active or any(array.dtype.hasobject for array in arrays):
            return self.function(*_with_arrays(_for_interpreter, arguments))
        if self.dispatcher is None:
            Workers().call(lambda: COMPILER.compile(self))  # LLVM's callbacks swallow a KeyboardInterrupt
        return self.dispatcher(*_with_arrays(_writable, arguments))

    def compile(self, digest: str) -> None:
        hints = get_type_hints(self.function, include_extras=True)
        signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
        try:
            self.dispatcher = self._from_cache(signature, digest)
        except Exception:  # no folder will take the cache, or it stays unreadable
            self.dispatcher = numba.njit(signature, **_OPTIONS)(self.function)

    def _from_cache(self, signature: tuple[Any, ...], digest: str) -> Any:
        # Numba's cache watches the kernel's own file alone, and would miss a change to a helper.
        name = f"{self.function.__name__}_{digest}"
        if numba.config.BOUNDSCHECK:
            name += "_checked"
        self.function.__qualname__ = name
        dispatcher = numba.njit(cache=True, **_OPTIONS)(self.function)
        folder = Path(dispatcher.stats.cache_path)
        of_other_versions = rf"_(?!{digest})[0-9a-f]{{12}}(_checked)?-"
        _forget(folder, of_other_versions)
        try:
            dispatcher.compile(signature)
        except Exception:  # a damaged file can raise anything as it is unpickled
            _forget(folder, rf"\.{name}-")
            dispatcher.compile(signature)
        dispatcher.disable_compile()
        return dispatcher


def _forget(folder: Path, pattern: str) -> None:
    for path in folder.glob("*.nb[ic]"):
        if re.search(pattern, path.name):
            with suppress(OSError):
                path.unlink()


@cache
def _digest(package: str) -> str:
    """Of the sources that a kernel in a package can use. They may lie in a zip file."""
    digest = hashlib.sha256()
    for name in sorted({package, *_SHARED}):
        for file in sorted(resources.files(name).iterdir(), key=str):
            if file.name.endswith(".py"):
                digest.update(file.read_bytes())
    return digest.hexdigest()[:12]


class Compiler(event.Listener):
    """Decides when the kernels are compiled, and tells the user if that means a wait."""

    def __init__(self) -> None:
        self.active = False
        self.patience: float = _PATIENCE
        self._lock = threading.Lock()
        self._told = False

    def expect(self, simplices: int, passes: int = 1) -> None:
        """Compile once the work given to the interpreter, this included, outweighs loading compiled code."""
        if self.active or simplices < _NEVER_WAITS:
            return
        self.patience -= simplices * passes
        if self.patience < 0:
            self.activate()

    def activate(self) -> None:
        self.active = not numba.config.DISABLE_JIT

    def compile(self, kernel: Kernel[..., Any]) -> None:
        with self._lock, event.install_listener("numba:compile", self):
            if kernel.dispatcher is None:
                package, _, _ = kernel.function.__module__.rpartition(".")
                kernel.compile(_digest(package))

    def on_start(self, _: object) -> None:
        if not self._told:
            self._told = True
            print(_NOTICE, file=sys.stderr, flush=True)

    def on_end(self, _: object) -> None:
        """Numba's listeners must define this; there is nothing to say."""


COMPILER = Compiler()


def slices(count: int, cost: int) -> list[tuple[int, int]]:
    """Ranges of items that take about `cost` steps each, short enough for Ctrl-C to be heard in between."""
    budget = _COMPILED_STEPS if COMPILER.active else _INTERPRETED_STEPS
    step = max(budget // max(cost, 1), 1)
    return [(start, min(start + step, count)) for start in range(0, count, step)]


def _numba_type(hint: Any) -> Any:
    if hint in _SCALARS:
        return _SCALARS[hint]
    if get_args(hint):
        _, array_type = get_args(hint)
        return array_type
    fields = get_type_hints(hint, include_extras=True).values()
    return numba.types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)


def _are_plain(values: tuple[Any, ...]) -> bool:
    """Whether compiled code takes all their arrays as they are."""
    for value in values:
        if isinstance(value, np.ndarray):
            if value.dtype.hasobject or not value.flags.writeable:
                return False
        elif isinstance(value, tuple) and not _are_plain(value):
            return False
    return True


def _arrays_in(values: tuple[Any, ...]) -> list[NDArray[Any]]:
    arrays = []
    for value in values:
        if isinstance(value, np.ndarray):
            arrays.append(value)
        elif isinstance(value, tuple):
            arrays += _arrays_in(value)
    return arrays


def _with_arrays(convert: Callable[[NDArray[Any]], Any], values: tuple[Any, ...]) -> list[Any]:
    """The values, with each array converted, also inside named tuples."""
    converted = []
    for value in values:
        if isinstance(value, np.ndarray):
            value = convert(value)
        elif isinstance(value, tuple):
            value = type(value)(*_with_arrays(convert, value))
        converted.append(value)
    return converted


def _for_interpreter(array: NDArray[Any]) -> Any:
    """A memoryview gives Python's integers, which cannot wrap round, and gives them faster than NumPy."""
    return array if array.dtype.hasobject else array.data


def _writable(array: NDArray[Any]) -> NDArray[Any]:
    """To Numba a read-only array, such as joblib hands to its processes, is of another type."""
    return array if array.flags.writeable else np.array(array)


def lowest_bit(word: int) -> int:
    return (word & -word).bit_length() - 1


@intrinsic
def _trailing_zeros(_: Any, word: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, True))

    return numba.int64(numba.int64), emit


@overload(lowest_bit, jit_options={"forceinline": True})
def _compiled_lowest_bit(word: int) -> Callable[[int], int]:
    def implementation(word: int) -> int:
        return _trailing_zeros(word)

    return implementation
