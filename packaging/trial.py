"""Tries an installed lsdesk through its command line, from a folder with spaces and accents in its name.

python3 packaging/trial.py lsdesk
python3 packaging/trial.py wine path/to/lsdesk.exe
"""

import json
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

_EXAMPLES = Path(__file__).resolve().parents[1] / "resources" / "examples"
_MOST_SECONDS = 600
_SIGNATURES = {".xlsx": b"PK", ".pdf": b"%PDF", ".png": b"\x89PNG"}


def main(command: list[str]) -> None:
    with tempfile.TemporaryDirectory(prefix="Fräserei été ") as name:
        folder = Path(name)
        shutil.copytree(_EXAMPLES, folder, dirs_exist_ok=True)

        def lsdesk(*words: str) -> None:
            began = time.monotonic()
            # Through pipes, as Python under Wine does not start with its output in a file.
            done = subprocess.run([*command, *words], cwd=folder, input=b"", capture_output=True, timeout=_MOST_SECONDS)
            print(f"$ lsdesk {' '.join(words)}  ({time.monotonic() - began:.0f} s)")
            print((done.stdout + done.stderr).decode("ascii", "backslashreplace"), flush=True)
            if done.returncode:
                sys.exit(f"That failed, with status {done.returncode}.")

        lsdesk("doctor")
        outputs = (word for ending in _SIGNATURES for word in ("-o", f"plan à{ending}"))
        lsdesk("solve", "pump-factory.json", "--method", "heuristic", "--time", "3", *outputs)
        for ending, signature in _SIGNATURES.items():
            if not (folder / f"plan à{ending}").read_bytes().startswith(signature):
                sys.exit(f"The {ending} export is not what its name says.")
        lsdesk("check", "plan à.xlsx", "plan à.xlsx")
        lsdesk(
            "solve", "flow-shop.json", "--method", "exact", "--set", "max_sublots=1", "--time", "120", "-o", "p.json"
        )
        if json.loads((folder / "p.json").read_bytes())["status"] != "optimal":
            sys.exit("The exact method did not prove its plan.")
    print("The installation passes.")


if __name__ == "__main__":
    main(sys.argv[1:] or sys.exit(__doc__))
