"""Linking each helper once, into the kernel.

Numba copies a function into each of its callers, and there optimises it and makes its machine code again. For helpers
that call helpers six deep, that is most of the wait. So here a helper only declares those that it calls, and the kernel
takes them all in. Were Numba to link by another way, it would only take longer.
"""

from typing import Any

from numba.core.compiler import Compiler


class HelperPipeline(Compiler):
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


class KernelPipeline(Compiler):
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
