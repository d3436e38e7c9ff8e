"""Linking each helper once, into the kernel.

Numba copies a function into each of its callers, and there optimises it and makes its machine code again. For helpers
that call helpers six deep, that is most of the wait. So here a helper only declares those that it calls, and the kernel
takes them all in. That leans on Numba's private parts, so it is tried first, and Numba's own way is the fallback.
"""

from functools import cache
from typing import Any

import numba
from numba.core.compiler import Compiler
from numba.extending import register_jitable


def helper_pipeline(*arguments: Any) -> Compiler:
    return (_HelperPipeline if can_link_once() else Compiler)(*arguments)


def kernel_pipeline(*arguments: Any) -> Compiler:
    return (_KernelPipeline if can_link_once() else Compiler)(*arguments)


@cache
def can_link_once() -> bool:
    def inner() -> int:
        return 1

    def outer() -> int:
        return inner()

    try:
        for function in (inner, outer):
            register_jitable(pipeline_class=_HelperPipeline)(function)
        return bool(numba.njit(pipeline_class=_KernelPipeline)(lambda: outer())() == 1)
    except Exception:
        return False


class _HelperPipeline(Compiler):
    def define_pipelines(self) -> Any:
        library = _own_library(self.state)
        link = library.add_linking_library
        library.helpers = []

        def declare_helpers(other: Any) -> None:
            if hasattr(other, "helpers"):
                library.helpers += [other, *other.helpers]
            else:
                link(other)

        library.add_linking_library = declare_helpers
        return super().define_pipelines()


class _KernelPipeline(Compiler):
    def define_pipelines(self) -> Any:
        library = _own_library(self.state)
        link = library.add_linking_library

        def link_with_helpers(other: Any) -> None:
            for needed in [other, *getattr(other, "helpers", [])]:
                link(needed)

        library.add_linking_library = link_with_helpers
        return super().define_pipelines()


def _own_library(state: Any) -> Any:
    """What Numba would make for the function's code, a little later."""
    state.library = state.targetctx.codegen().create_library(state.func_id.func_qualname)
    state.library.enable_object_caching()
    return state.library
