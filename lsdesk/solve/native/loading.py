"""Makes functions of the compiled kernels. It takes LLVM alone, which loads in a fraction of numba's time."""

import ctypes
from collections.abc import Callable, Iterable
from typing import Any, get_type_hints

import llvmlite.binding as llvm

from lsdesk.solve.native.words import packer

_Entry = ctypes.CFUNCTYPE(None, ctypes.c_char_p, ctypes.POINTER(ctypes.c_double))  # its calls release the GIL

_linkers: list[Any] = []  # machine code lives only as long as its linker


def processor() -> tuple[str, str]:
    """The name and features of this computer's processor."""
    try:
        return llvm.get_host_cpu_name(), llvm.get_host_cpu_features().flatten()
    except RuntimeError:
        return llvm.get_host_cpu_name(), ""


def target_machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if target.name.startswith("x86") else "default"
    return target.create_target_machine(*processor(), opt=3, reloc=relocation, codemodel="jitdefault", jit=True)


def entry_name(function: Callable[..., Any]) -> str:
    return f"lsdesk_{function.__name__}"


def load(code: bytes, functions: Iterable[Callable[..., Any]]) -> dict[Callable[..., Any], Callable[..., Any]]:
    """The compiled twin of each function."""
    module = llvm.parse_assembly("")
    module.triple = llvm.get_process_triple()
    linker = llvm.create_mcjit_compiler(module, target_machine())
    linker.add_object_file(llvm.ObjectFileRef.from_data(code))
    linker.finalize_object()
    _linkers.append(linker)
    return {each: _twin(each, _Entry(linker.get_function_address(entry_name(each)))) for each in functions}


def _twin(function: Callable[..., Any], entry: Callable[..., None]) -> Callable[..., Any]:
    *parameters, result = get_type_hints(function).values()
    packers = [packer(hint) for hint in parameters]
    room = ctypes.c_double * len(getattr(result, "_fields", [result]))

    def call(*arguments: Any) -> Any:
        answer = room()
        entry(b"".join([pack(each) for pack, each in zip(packers, arguments, strict=True)]), answer)
        if result is type(None):
            return None
        return answer[0] if result is float else result(*answer)

    return call
