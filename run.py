"""Runs lsdesk from a checkout, setting up what it needs the first time. It uses only the standard library.

python3 run.py [ARGUMENTS]        the window, or any lsdesk command
python3 run.py test [ARGUMENTS]   the tests; the arguments go to pytest
python3 run.py setup              everything that the tests and checks need, and nothing else
"""

import ctypes
import hashlib
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")

# What Qt needs on Linux and its wheels do not bring, by Debian package.
QT_LIBRARIES = {
    "libglib2.0-0": "libglib-2.0.so.0",
    "libgl1": "libGL.so.1",
    "libegl1": "libEGL.so.1",
    "libfontconfig1": "libfontconfig.so.1",
    "libdbus-1-3": "libdbus-1.so.3",
    "libxkbcommon0": "libxkbcommon.so.0",
    "libxkbcommon-x11-0": "libxkbcommon-x11.so.0",
    "libxcb-cursor0": "libxcb-cursor.so.0",
    "libxcb-icccm4": "libxcb-icccm.so.4",
    "libxcb-keysyms1": "libxcb-keysyms.so.1",
    "libxcb-shape0": "libxcb-shape.so.0",
}


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 (this file is what an older Python meets first)
        sys.exit(f"lsdesk needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    command = arguments[0] if arguments else None
    install_system_packages(missing_qt_packages())
    set_up_venv(extras="[dev]" if command in ("test", "setup") else "")
    if command == "setup":
        return 0
    if command == "test":
        os.chdir(ROOT)
        return hand_over(["-m", "pytest", *arguments[1:]])
    compile_search()
    return hand_over(["-P", "-m", "lsdesk", *arguments])


def missing_qt_packages() -> list[str]:
    if sys.platform != "linux":
        return []
    missing = [package for package, library in QT_LIBRARIES.items() if not loads(library)]
    has_font = any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]"))
    return missing if has_font else [*missing, "fonts-dejavu-core"]


def loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def install_system_packages(packages: list[str]) -> None:
    """A failure is only reported: all but the window and printing work without Qt."""
    if not packages:
        return
    if shutil.which("apt-get"):
        tell(f"Installing {', '.join(packages)}")
        sudo = [] if os.geteuid() == 0 else ["sudo"] if sys.stdin.isatty() else ["sudo", "--non-interactive"]
        apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", "--yes"]
        succeeds(*apt, "update")
        if succeeds(*apt, "install", "--no-install-recommends", *packages):
            return
    tell(f"These system packages are missing. Install them, or their equivalents: {' '.join(packages)}")


def set_up_venv(extras: str) -> None:
    """Installs again only when the dependencies, the Python or the checkout's place have changed."""
    stamp = VENV / "installed"
    state = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + os.fsencode(f"{sys.version}{ROOT}")).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text().startswith(state + extras):
        return
    tell(f"Installing lsdesk and its libraries in {VENV}")
    if not (PYTHON.exists() and succeeds(PYTHON, "-c", "import pip")):
        make_venv()
    if not succeeds(PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", f"{ROOT}{extras}"):
        sys.exit("The libraries could not be installed: see pip's message above. Fix that, and run this again.")
    stamp.write_text(state + extras)


def compile_search() -> None:
    """Once for each state of its source, so that the first plan is made at full speed. lsdesk names any failure."""
    stamp, sources = VENV / "compiled", sorted((ROOT / "lsdesk" / "solve").rglob("*.py"))
    state = hashlib.sha256(b"".join(path.read_bytes() for path in sources)).hexdigest()
    if not (stamp.exists() and stamp.read_text() == state):
        succeeds(PYTHON, "-P", "-m", "lsdesk.solve.native")
        stamp.write_text(state)


def make_venv() -> None:
    try:
        import ensurepip  # noqa: F401 (Debian ships it apart from Python)
    except ImportError:
        install_system_packages([f"python{sys.version_info.major}.{sys.version_info.minor}-venv"])
    if not succeeds(sys.executable, "-m", "venv", VENV):
        sys.exit(f"{VENV} could not be made: see the message above. Fix that, and run this again.")


def succeeds(*command: object) -> bool:
    """Its output goes to standard error, so that the output of lsdesk can be piped."""
    try:
        return subprocess.run(list(map(str, command)), stdout=sys.stderr, check=False).returncode == 0
    except OSError:
        return False


def hand_over(arguments: list[str]) -> int:
    """Replaces this process where the system can, so that Ctrl+C and the exit status need no passing on."""
    if os.name != "nt":
        os.execv(PYTHON, [str(PYTHON), *arguments])
    return wait_for(arguments)


def wait_for(arguments: list[str]) -> int:
    """Ctrl+C reaches both processes, and is left to lsdesk, which then keeps its plan."""
    signal.signal(signal.SIGINT, lambda *_: None)
    return subprocess.run([PYTHON, *arguments], check=False).returncode


def tell(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
