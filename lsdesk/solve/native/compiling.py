"""Compiles kernels into one piece of object code, with an entry that takes words for each that Python calls."""

from collections.abc import Callable, Sequence
from typing import Any

import llvmlite.binding as llvm
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.compiler_lock import global_compiler_lock
from numba.core.registry import cpu_target

from lsdesk.solve.native.calls import Unfinished, declare
from lsdesk.solve.native.kernel import MARKED
from lsdesk.solve.native.loading import entry_name, target_machine
from lsdesk.solve.native.references import WORD, member_at, seen_as
from lsdesk.solve.native.signatures import signature_of

_ENTRY = ir.FunctionType(ir.VoidType(), [WORD.as_pointer(), ir.DoubleType().as_pointer()])


def object_code(entries: Sequence[Callable[..., Any]]) -> bytes:
    module, machine = llvm.parse_assembly(_translated(entries)), target_machine()
    names = set(map(entry_name, entries))
    for each in [*module.functions, *module.global_variables]:
        if not each.is_declaration and each.name not in names:
            each.linkage = "internal"
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    # Most loops turn once or twice.
    tuning.loop_unrolling = tuning.loop_interleaving = tuning.loop_vectorization = False
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)
    code: bytes = machine.emit_object(module)
    return code


def _translated(entries: Sequence[Callable[..., Any]]) -> str:
    for function, is_inlined in MARKED.items():
        declare(function, is_inlined=is_inlined)
    context = cpu_target.target_context.subtarget(enable_nrt=False)
    context.refresh()
    library, module = Unfinished(context.codegen(), "search"), context.create_module("entries")
    with global_compiler_lock, context.push_code_library(library):
        for function in entries:
            _add_entry(context, module, function)
        library.add_ir_module(module)
        library.finalize()
    text: str = library.get_llvm_str()
    return text


def _add_entry(context: Any, module: Any, function: Callable[..., Any]) -> None:
    entry = ir.Function(module, _ENTRY, entry_name(function))
    builder, (words, answer) = ir.IRBuilder(entry.append_basic_block()), entry.args
    parameters, result = signature_of(function)
    arguments = [member_at(context, builder, words, parameters, index) for index in range(len(parameters))]
    value = context.get_function(function, result(*map(seen_as, parameters)))(builder, arguments)
    if result != types.void:
        for index, number in enumerate([value] if result == types.float64 else cgutils.unpack_tuple(builder, value)):
            builder.store(number, builder.gep(answer, [WORD(index)]))
    builder.ret_void()
