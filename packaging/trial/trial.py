"""Tries an installed lsdesk as a new user: first its window, then its commands. Run it with that lsdesk's own Python.

    /opt/lsdesk/runtime/python packaging/trial/trial.py FOLDER

What it exports, and pictures of the window, stay in the new FOLDER.
"""

import json
import os
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from lsdesk.files.examples import examples

_LAUNCHER = Path(sys.executable).parents[1] / ("lsdesk.exe" if os.name == "nt" else "lsdesk")
_TOUR = Path(__file__).resolve().with_name("tour.py")
_MOST_SECONDS = 1200
_SIGNATURES = {".xlsx": b"PK", ".pdf": b"%PDF", ".png": b"\x89PNG"}


def main(folder: Path) -> None:
    folder.mkdir(parents=True)
    os.chdir(folder)
    for example in examples():
        shutil.copy(example.path, example.path.name)
    run(Path(sys.executable), "-B", str(_TOUR))  # first, while the search is not yet compiled
    run(_LAUNCHER, "doctor")
    try_the_search()
    try_the_exact_method()
    run(_LAUNCHER, "study", "sublots", "flow-shop.json", "--up-to", "3", "--time", "3", "-o", "study.xlsx")
    for path in Path().iterdir():
        if not path.read_bytes().startswith(_SIGNATURES.get(path.suffix, b"")):
            sys.exit(f"{path} is not what its name says.")
    print("The installation passes.")


def try_the_search() -> None:
    outputs = (word for ending in _SIGNATURES for word in ("-o", f"plan à{ending}"))
    run(_LAUNCHER, "solve", "gearbox-works.json", "--method", "heuristic", "--time", "3", *outputs)
    run(_LAUNCHER, "check", "plan à.xlsx", "plan à.xlsx")


def try_the_exact_method() -> None:
    unsplit = ("flow-shop.json", "--set", "max_sublots=1")
    run(_LAUNCHER, "solve", *unsplit, "--method", "exact", "--time", "120", "-o", "proven.json")
    if json.loads(Path("proven.json").read_bytes())["status"] != "optimal":
        sys.exit("The exact method did not prove its plan.")


def run(program: Path, *words: str) -> None:
    began = time.monotonic()
    with tempfile.TemporaryFile() as output:  # Wine's desktop would hold a pipe open for ever
        command = [program, *words]
        done = subprocess.run(command, input=b"", stdout=output, stderr=output, timeout=_MOST_SECONDS, check=False)
        output.seek(0)
        printed = output.read()
    print(f"$ {program.stem} {' '.join(words)}  ({time.monotonic() - began:.0f} s)")
    print(printed.decode("ascii", "backslashreplace").replace("\r", ""), flush=True)
    if done.returncode:
        sys.exit(f"That failed, with status {done.returncode}.")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if len(sys.argv) == 2 else sys.exit(__doc__))
