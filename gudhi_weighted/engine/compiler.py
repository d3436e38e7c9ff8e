"""One source, two ways to run it: compiled by Numba, or by the interpreter.

A kernel allocates nothing and takes arrays, integers and named tuples of them. Its annotations are its Numba
signature. The interpreter runs it on inputs too small to be worth a compilation, and on Python's integers.
"""

import hashlib
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import Annotated, Any, Generic, ParamSpec, TypeVar, get_args, get_type_hints

import numba
import numpy as np
from numba.core import event
from numba.extending import intrinsic, overload, register_jitable
from numpy.typing import NDArray

Int32 = Annotated[NDArray[Any], numba.int32[::1]]
Int64 = Annotated[NDArray[Any], numba.int64[::1]]
Bits = Annotated[NDArray[Any], numba.uint32[::1]]
Floats = Annotated[NDArray[Any], numba.float64[::1]]
Table = Annotated[NDArray[Any], numba.int32[:, ::1]]
Coefficients = Int64  # or an array of Python's integers, which only the interpreter takes

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")
_Function = TypeVar("_Function", bound=Callable[..., Any])

_NEVER_WAITS = 1_000  # simplices
_PATIENCE = 150_000  # passes over a simplex: a second or two in the interpreter
_NOTICE = "gudhi_weighted: compiling the engine. This takes some seconds, once: the result is cached."


def helper(function: _Function) -> _Function:
    """Let kernels call a function that stays an ordinary Python function."""
    # Without the runtime, Numba counts no references to the arrays that it passes.
    register_jitable(_nrt=False, forceinline=True, error_model="numpy")(function)
    return function


def outlined_helper(function: _Function) -> _Function:
    """A helper for a rare path, which is compiled once and not into each caller."""
    register_jitable(_nrt=False, error_model="numpy")(function)
    return function


def interpreted_only(function: _Function) -> _Function:
    """Mark a check on integers that are too large ever to reach compiled code."""
    overload(function, strict=False)(lambda *_: lambda *_: None)
    return function


class Kernel(Generic[_Arguments, _Result]):
    """A function that runs compiled once the engine is, unless it is given Python's integers."""

    def __init__(self, function: Callable[_Arguments, _Result]) -> None:
        self.function: Callable[..., _Result] = function
        self.dispatcher: Any = None
        COMPILER.kernels.append(self)

    def __call__(self, *arguments: _Arguments.args, **_: _Arguments.kwargs) -> _Result:
        if COMPILER.active and not _holds_objects(arguments):
            return self.dispatcher(*arguments)
        return self.function(*map(_for_interpreter, arguments))

    def compile(self, digest: str) -> None:
        hints = get_type_hints(self.function, include_extras=True)
        signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
        # Numba's cache watches the kernel's own file alone, and would miss a change to a helper.
        self.function.__qualname__ = f"{self.function.__name__}_{digest}"
        options = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
        try:
            self.dispatcher = numba.njit(signature, cache=True, **options)(self.function)
        except (RuntimeError, OSError):  # no folder will take the cache
            self.dispatcher = numba.njit(signature, **options)(self.function)


class Compiler(event.Listener):
    """Decides when the kernels are compiled, and tells the user if that means a wait."""

    def __init__(self) -> None:
        self.kernels: list[Kernel[..., Any]] = []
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
        # LLVM's callbacks swallow a KeyboardInterrupt, so the main thread only waits.
        abandoned = threading.Event()
        pool = ThreadPoolExecutor(1)
        try:
            compilation = pool.submit(self._compile, abandoned)
            while wait([compilation], timeout=0.1).not_done:
                pass
            compilation.result()
        finally:
            abandoned.set()
            pool.shutdown(wait=False)
        self.active = True

    def _compile(self, abandoned: threading.Event) -> None:
        files = {Path(kernel.function.__code__.co_filename) for kernel in self.kernels}
        sources = b"".join(path.read_bytes() for path in sorted(files | set(Path(__file__).parent.glob("*.py"))))
        digest = hashlib.sha256(sources + os.environ.get("NUMBA_BOUNDSCHECK", "").encode()).hexdigest()[:12]
        with self._lock, event.install_listener("numba:compile", self):
            for kernel in self.kernels:
                if kernel.dispatcher is None and not abandoned.is_set():
                    kernel.compile(digest)

    def on_start(self, _: object) -> None:
        if not self._told:
            self._told = True
            print(_NOTICE, file=sys.stderr, flush=True)

    def on_end(self, _: object) -> None:
        """Numba's listeners must define this; there is nothing to say."""


COMPILER = Compiler()


def _numba_type(hint: Any) -> Any:
    if hint in (int, bool):
        return numba.int64 if hint is int else numba.boolean
    if get_args(hint):
        return get_args(hint)[1]
    fields = get_type_hints(hint, include_extras=True).values()
    return numba.types.BaseTuple.from_types([_numba_type(field) for field in fields], hint)


def _holds_objects(value: object) -> bool:
    if isinstance(value, tuple):
        return any(map(_holds_objects, value))
    return isinstance(value, np.ndarray) and value.dtype.hasobject


def _for_interpreter(value: Any) -> Any:
    """A memoryview gives Python's integers, which cannot wrap round, and gives them faster than NumPy."""
    if isinstance(value, tuple):
        return type(value)(*map(_for_interpreter, value))
    if isinstance(value, np.ndarray) and not value.dtype.hasobject:
        return value.data
    return value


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
