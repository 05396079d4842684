"""What every installer holds: lsdesk as committed and its libraries, as sources beside a real Python.

Nothing is frozen, because the search compiles itself from its sources on the user's machine.
"""

import argparse
import compileall
import py_compile
import shutil
import subprocess
import sys
from collections.abc import Iterable
from importlib.metadata import distributions
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
DIST = ROOT / "dist"
ICON = ROOT / "resources" / "icons" / "lsdesk.svg"

_UNUSED = (
    "bin",
    "share",
    "*.whl",
    "lsdesk-*.dist-info/direct_url.json",  # it names the folder that was built from
    "num*/**/tests",
    "numpy/_core/include",
    "numpy/f2py",
    "pulp/solverdir",
    "pulp/tests",
    "pyqtgraph/examples",
    "**/*.a",
    "**/*.lib",
    "**/*.pyi",
    "**/__pycache__",
)
# pyqtgraph imports OpenGL and Test, though it paints without them.
_QT_MODULES = ("Core", "Gui", "Widgets", "PrintSupport", "Svg", "OpenGL", "OpenGLWidgets", "Test")
_QT_SUPPORT = ("DBus", "XcbQpa", "WaylandClient", "WlShellIntegration")
_QT_FILES = (
    "*.py",
    "support/*.py",
    "*pyside6.abi3.*",
    "msvcp140*.dll",
    "vcruntime140*.dll",
    "Qt/lib/libicu*",
    *(f"Qt{name}.*" for name in _QT_MODULES),
    *(f"**/*Qt6{name}.*" for name in (*_QT_MODULES, *_QT_SUPPORT)),
    *(f"**/platforms/*q{name}.*" for name in ("windows", "xcb", "wayland", "offscreen")),
    *(f"**/plugins/*/*{name}*" for name in ("qsvg", "cups", "compose", "ibus", "xdg", "bradient")),
)


def make_parser(description: str) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--quick", action="store_true", help="hardly compress, for a trial")
    return parser


def require(tools: dict[str, str]) -> None:
    """`tools` gives the Debian package of each command."""
    if sys.platform != "linux" or sys.version_info[:2] != (3, 11):
        sys.exit("Build on Debian 12 with Python 3.11, whose bytecode goes into the installers.")
    if missing := sorted({package for tool, package in tools.items() if not shutil.which(tool)}):
        sys.exit(f"Some tools are missing. Install them with: apt-get install {' '.join(missing)}")
    DIST.mkdir(exist_ok=True)


def install_packages(packages: Path, libraries: Path, *pip_options: str) -> str:
    """Fills the folder `packages`, and returns the version of lsdesk."""
    pip = (sys.executable, "-m", "pip", "install", "--quiet", "--no-deps", "--no-compile", "--target", packages)
    run(*pip, f"git+{ROOT.as_uri()}")
    remove(packages, ["bin"])
    run(*pip, "--only-binary=:all:", *pip_options, "--requirement", libraries)
    remove(packages, _UNUSED)
    _keep_only(packages / "PySide6", _QT_FILES)
    _keep_only(packages / "qtawesome" / "fonts", ["materialdesignicons6-*"])
    return next(iter(distributions(name="lsdesk", path=[str(packages)]))).version


def compile_sources(folder: Path) -> None:
    """A read-only folder takes no bytecode later. It must not depend on file times, which a zip does not keep."""
    mode = py_compile.PycInvalidationMode.UNCHECKED_HASH
    if not compileall.compile_dir(folder, quiet=1, workers=0, stripdir=str(folder), invalidation_mode=mode):
        sys.exit(f"Some sources in {folder} do not compile.")


def remove(folder: Path, patterns: Iterable[str]) -> None:
    for pattern in patterns:
        for path in sorted(folder.glob(pattern), reverse=True):
            if path.is_dir() and not path.is_symlink():
                shutil.rmtree(path)
            else:
                path.unlink()


def run(*command: object, folder: Path | None = None) -> None:
    if subprocess.run(list(map(str, command)), cwd=folder, check=False).returncode:
        sys.exit(f"This failed: {' '.join(map(str, command))}")


def report(*files: Path) -> None:
    for file in files:
        print(f"{file}: {file.stat().st_size / 1e6:.0f} MB")


def _keep_only(folder: Path, patterns: Iterable[str]) -> None:
    kept = {path for pattern in patterns for path in folder.glob(pattern)}
    for path in sorted(folder.rglob("*"), reverse=True):  # a folder comes after what it holds
        if path.is_dir():
            if not any(path.iterdir()):
                path.rmdir()
        elif path not in kept:
            path.unlink()
