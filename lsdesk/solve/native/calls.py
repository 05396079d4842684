"""Lets compiled code call the kernels.

numba's own way makes optimised machine code of each function, and again of each of its callers with it. Here a
kernel is translated once and all are optimised together, which takes a fraction of the time.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

from numba.core import compiler, types
from numba.core.codegen import JITCodeLibrary
from numba.core.registry import cpu_target
from numba.core.typing.templates import ConcreteTemplate, infer_global
from numba.extending import lower_builtin

from lsdesk.solve.native.references import seen_as
from lsdesk.solve.native.signatures import signature_of


class Unfinished(JITCodeLibrary):
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def declare(function: Callable[..., Any], *, is_inlined: bool) -> None:
    arguments, result = signature_of(function)
    signature = result(*map(seen_as, arguments))
    template = type(function.__name__, (ConcreteTemplate,), {"key": function, "cases": [signature]})
    infer_global(function, types.Function(template))

    @cache
    def translated() -> Any:
        context = cpu_target.target_context
        flags = compiler.Flags()
        flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = flags.no_rewrites = True
        flags.forceinline, flags.error_model = is_inlined, "numpy"
        library = Unfinished(context.codegen(), function.__name__)
        return compiler.compile_internal(
            context.typing_context, context, library, function, signature.args, result, flags, {}
        )

    @lower_builtin(function, *signature.args)
    def call(context: Any, builder: Any, _: Any, values: Any) -> Any:
        kernel = translated()
        context.active_code_library.add_linking_library(kernel.library)
        # Kernels raise nothing, so there is no status to pass on.
        return context.call_internal_no_propagate(builder, kernel.fndesc, signature, values)[1]
