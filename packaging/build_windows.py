"""Builds the Windows installer and the portable zip in dist/, on Debian."""

import shutil
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from bundle import DIST, HERE, ICON, compile_sources, install_packages, make_parser, report, require, run
from licences import write_licences
from windows_python import lay_out_python

_PARTS = HERE / "windows"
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
    args = make_parser(__doc__).parse_args()
    require(_TOOLS)
    if not shutil.which("micromamba"):
        sys.exit("micromamba is missing. It fetches Python for Windows, and Debian has no package of it.")
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch) / "lsdesk"
        notices = lay_out_python(home / "runtime")
        version = fill_runtime(home / "runtime")
        write_licences(home, home / "runtime" / "packages", notices)
        icon = draw_icon(Path(scratch))
        build_launchers(home, icon, version)
        with ThreadPoolExecutor() as pool:  # NSIS uses one core
            portable = pool.submit(pack_zip, home, version, args.quick)
            report(pack_installer(home, icon, version, args.quick), portable.result())


def fill_runtime(runtime: Path) -> str:
    version = install_packages(runtime / "packages", _PARTS / "libraries.txt", "--platform", "win_amd64")
    compile_sources(runtime)
    shutil.copy(_PARTS / "start.py", runtime)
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
