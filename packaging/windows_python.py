"""Lays out conda-forge's Python for Windows so that it runs from one folder, and imports from that folder alone."""

import json
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from bundle import HERE, remove, run

_PACKAGES = HERE / "windows" / "python.txt"
_BINARIES = (
    "python.exe",
    "python3*.dll",
    "zlib.dll",
    "vcruntime140*.dll",
    "msvcp140*.dll",  # for LLVM and HiGHS; Windows may lack it
    "DLLs/*.pyd",
    "Library/bin/ffi-*.dll",
    "Library/bin/lib*.dll",
)
# Without _hashlib, which needs OpenSSL, Python uses its own hash functions.
_UNUSED_EXTENSIONS = ("_ctypes_test", "_hashlib", "_msi", "_sqlite3", "_ssl", "_test", "_tkinter", "winsound", "xx")
_UNUSED_MODULES = ("ensurepip", "idlelib", "lib2to3", "pydoc_data", "site-packages", "tkinter", "turtle*", "venv")


def lay_out_python(runtime: Path) -> dict[str, Path]:
    """Makes the folder `runtime`, and returns the licence files of what it holds, by title."""
    with tempfile.TemporaryDirectory() as scratch:
        conda = Path(scratch) / "conda"
        source = ("--platform=win-64", "--override-channels", "--channel=conda-forge")
        run("micromamba", "create", "--yes", "--quiet", "--no-deps", *source, "--prefix", conda, "--file", _PACKAGES)
        shutil.copytree(conda / "Lib", runtime / "lib", ignore=shutil.ignore_patterns("__pycache__", "test", "tests"))
        for pattern in _BINARIES:
            for binary in conda.glob(pattern):
                shutil.copy(binary, runtime)
        licences = dict(_licences(conda))
    remove(runtime, (f"{name}*.pyd" for name in _UNUSED_EXTENSIONS))
    remove(runtime / "lib", _UNUSED_MODULES)
    (runtime / "python311._pth").write_text("lib\n.\npackages\n")
    return licences


def _licences(conda: Path) -> Iterator[tuple[str, Path]]:
    for record in sorted(conda.glob("conda-meta/*.json")):
        package = json.loads(record.read_bytes())
        for file in sorted(Path(package["extracted_package_dir"], "info", "licenses").iterdir()):
            if file.suffix not in {".RTF", ".DOCX"}:  # Microsoft's comes as plain text too
                yield f"{package['name']} {package['version']}: {file.name}", file
