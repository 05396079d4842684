"""Builds the Debian package and the portable Linux archive in dist/, on Debian 12."""

import os
import shutil
import tempfile
from pathlib import Path

from bundle import DIST, HERE, ICON, compile_sources, install_packages, make_parser, remove, report, require, run
from licences import FILE_NAME, write_licences

_PARTS = HERE / "linux"
_PYTHON = ("python3.11-minimal", "libpython3.11-minimal", "libpython3.11-stdlib")
_UNUSED = ("test", "pydoc_data", "sitecustomize.py", "EXTERNALLY-MANAGED")
_UNUSED_EXTENSIONS = ("_crypt", "_curses", "_dbm", "_sqlite3", "_test", "nis", "ossaudiodev", "readline")
# Qt needs these small libraries for a window, and many desktops lack them.
_X11 = ("libxcb-cursor0", "libxcb-icccm4", "libxcb-image0", "libxcb-keysyms1", "libxcb-render-util0", "libxcb-util1")
_TOOLS = {"git": "git", "apt-get": "apt", "dpkg-deb": "dpkg", "patchelf": "patchelf", "xz": "xz-utils"}


def main() -> None:
    args = make_parser(__doc__).parse_args()
    require(_TOOLS)
    os.umask(0o022)
    with tempfile.TemporaryDirectory() as scratch:
        debian, root = Path(scratch) / "debian", Path(scratch) / "root"
        home = root / "opt" / "lsdesk"
        unpack_debian_packages((*_PYTHON, *_X11), debian)
        version = fill_runtime(home / "runtime", debian)
        shutil.copy(_PARTS / "lsdesk", home)
        notices = {notice.parent.name: notice for notice in sorted(debian.glob("usr/share/doc/*/copyright"))}
        write_licences(home, home / "runtime" / "packages", notices)
        report(pack_deb(root, version, args.quick), pack_archive(home, version, args.quick))


def unpack_debian_packages(names: tuple[str, ...], folder: Path) -> None:
    folder.mkdir()
    run("apt-get", "-qq", "download", *names, folder=folder)
    for package in folder.glob("*.deb"):
        run("dpkg-deb", "--extract", package, folder)


def fill_runtime(runtime: Path, debian: Path) -> str:
    standard, packages = runtime / "lib", runtime / "packages"
    shutil.copytree(debian / "usr/lib/python3.11", standard, symlinks=True)
    remove(standard, (*_UNUSED, *(f"lib-dynload/{name}*" for name in _UNUSED_EXTENSIONS)))
    shutil.copy(debian / "usr/bin/python3.11", runtime / "python")
    (runtime / "python._pth").write_text("lib\nlib/lib-dynload\npackages\n")  # all that this Python may import from
    version = install_packages(packages, _PARTS / "libraries.txt")
    for library in debian.glob("usr/lib/*/libxcb-*.so.?"):
        run("patchelf", "--set-rpath", "$ORIGIN", shutil.copy(library, packages / "PySide6/Qt/lib"))
    compile_sources(runtime)
    return version


def pack_deb(root: Path, version: str, is_quick: bool) -> Path:
    kilobytes = sum(path.lstat().st_size for path in root.rglob("*")) // 1024
    control = (_PARTS / "control").read_text(encoding="utf-8").format(version=version, kilobytes=kilobytes)
    _place(root, "DEBIAN/control").write_text(control, encoding="utf-8")
    _place(root, "usr/bin/lsdesk").symlink_to("/opt/lsdesk/lsdesk")
    _place(root, "usr/share/doc/lsdesk/copyright").symlink_to(f"/opt/lsdesk/{FILE_NAME}")
    shutil.copy(_PARTS / "lsdesk.desktop", _place(root, "usr/share/applications/lsdesk.desktop"))
    shutil.copy(_PARTS / "mime.xml", _place(root, "usr/share/mime/packages/lsdesk.xml"))
    shutil.copy(ICON, _place(root, "usr/share/icons/hicolor/scalable/apps/lsdesk.svg"))
    package = DIST / f"lsdesk_{version}_amd64.deb"
    run("dpkg-deb", "--root-owner-group", "-Znone" if is_quick else "-Zxz", "--build", root, package)
    return package


def pack_archive(home: Path, version: str, is_quick: bool) -> Path:
    portable = DIST / f"lsdesk-{version}-linux-portable.tar.xz"
    compressor = f"--use-compress-program=xz --threads=0 -{0 if is_quick else 6}"
    run("tar", "--create", compressor, "--owner=0", "--group=0", "--file", portable, home.name, folder=home.parent)
    return portable


def _place(root: Path, name: str) -> Path:
    (root / name).parent.mkdir(parents=True, exist_ok=True)
    return root / name


if __name__ == "__main__":
    main()
