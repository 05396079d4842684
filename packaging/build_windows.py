"""Builds the Windows installer and the portable zip in dist/, on Debian."""

import hashlib
import io
import shutil
import sys
import tempfile
import urllib.request
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bundle import DIST, HERE, ICON, compile_sources, install_packages, make_parser, remove, report, require, run
from licences import write_licences

_PARTS = HERE / "windows"
_PYTHON_URL = "https://www.python.org/ftp/python/3.11.9/python-3.11.9-embed-amd64.zip"
_PYTHON_SHA256 = "009d6bf7e3b2ddca3d784fa09f90fe54336d5b60f0e0f305c37f400bf83cfd3b"
_UNUSED = ("*sqlite3.*", "_ssl.pyd", "libssl-*", "_msi.pyd", "winsound.pyd", "pythonw.exe")
_GCC, _WINDRES = "x86_64-w64-mingw32-gcc", "x86_64-w64-mingw32-windres"
_TOOLS = {
    "git": "git",
    "makensis": "nsis",
    "rsvg-convert": "librsvg2-bin",
    "icotool": "icoutils",
    _GCC: "gcc-mingw-w64-x86-64-win32",
}
_LAUNCHERS = {"lsdesk.exe": "-mconsole", "lsdesk-window.exe": "-mwindows"}
_ICON_SIZES = (16, 24, 32, 48, 64, 256)


def main() -> None:
    parser = make_parser(__doc__)
    parser.add_argument("--python", type=Path, metavar="ZIP", help="an embeddable Python 3.11, instead of a download")
    args = parser.parse_args()
    require(_TOOLS)
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch) / "lsdesk"
        version = fill_runtime(home / "runtime", args.python.read_bytes() if args.python else download_python())
        write_licences(home, home / "runtime" / "packages", {"Python": home / "runtime" / "LICENSE.txt"})
        icon = draw_icon(Path(scratch))
        build_launchers(home, icon, version)
        with ThreadPoolExecutor() as pool:  # NSIS uses one core
            portable = pool.submit(pack_zip, home, version, args.quick)
            report(pack_installer(home, icon, version, args.quick), portable.result())


def download_python() -> bytes:
    try:
        with urllib.request.urlopen(_PYTHON_URL, timeout=60) as response:
            archive: bytes = response.read()
    except OSError as error:
        sys.exit(f"{_PYTHON_URL} could not be fetched ({error}). Get it another way, and give it as --python.")
    if hashlib.sha256(archive).hexdigest() != _PYTHON_SHA256:
        sys.exit(f"{_PYTHON_URL} is not the file that it was: its checksum differs.")
    return archive


def fill_runtime(runtime: Path, python_zip: bytes) -> str:
    runtime.mkdir(parents=True)
    with zipfile.ZipFile(io.BytesIO(python_zip)) as archive:
        for member in archive.infolist():
            if not member.is_dir():
                (runtime / Path(member.filename).name).write_bytes(archive.read(member))
    remove(runtime, _UNUSED)
    (runtime / "python311._pth").write_text("python311.zip\n.\npackages\n")  # all that this Python may import from
    shutil.copy(_PARTS / "start.py", runtime)
    packages = runtime / "packages"
    version = install_packages(packages, _PARTS / "libraries.txt", "--platform", "win_amd64")
    for library in (packages / "PySide6").glob("msvcp140*.dll"):  # LLVM and HiGHS need it too; Windows may lack it
        shutil.copy(library, runtime)
    compile_sources(packages)
    return version


def draw_icon(folder: Path) -> Path:
    pictures = {size: folder / f"{size}.png" for size in _ICON_SIZES}
    for size, picture in pictures.items():
        run("rsvg-convert", "--width", size, "--output", picture, ICON)
    run("icotool", "--create", "--output", folder / "lsdesk.ico", *pictures.values())
    return folder / "lsdesk.ico"


def build_launchers(home: Path, icon: Path, version: str) -> None:
    resources, numbers = icon.with_name("resources.o"), version.replace(".", ",")
    defines = (f"-DVERSION={version}", f"-DVERSION_NUMBERS={numbers},0")
    run(_WINDRES, *defines, "-I", icon.parent, "-I", _PARTS, _PARTS / "launcher.rc", resources)
    for name, subsystem in _LAUNCHERS.items():
        run(_GCC, "-Wall", "-Os", "-s", "-municode", subsystem, _PARTS / "launcher.c", resources, "-o", home / name)


def pack_installer(home: Path, icon: Path, version: str, is_quick: bool) -> Path:
    installer = DIST / f"lsdesk-{version}-windows-setup.exe"
    compressor = "-XSetCompress off" if is_quick else "-XSetCompressor lzma"  # solid would halt the progress bar
    defines = (f"-DVERSION={version}", f"-DHOME={home}", f"-DICON={icon}", f"-DOUTPUT={installer}")
    run("makensis", "-V2", "-WX", compressor, *defines, _PARTS / "installer.nsi")
    return installer


def pack_zip(home: Path, version: str, is_quick: bool) -> Path:
    portable = DIST / f"lsdesk-{version}-windows-portable.zip"
    with zipfile.ZipFile(portable, "w", zipfile.ZIP_STORED if is_quick else zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(home.rglob("*")):
            archive.write(path, path.relative_to(home.parent))
    return portable


if __name__ == "__main__":
    main()
