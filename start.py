"""Set up this checkout, with nothing but Python, and run its demo or its tests.

python start.py demo [options of `cauce demo`]
python start.py test [options of pytest]
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")


def install(extras: str) -> None:
    """Into `.venv`, at the pinned versions; again only when they change."""
    wanted = hashlib.sha256(
        b"".join((ROOT / name).read_bytes() for name in ("pyproject.toml", "constraints.txt"))
    )
    stamp = VENV / f"installed-{wanted.hexdigest()[:12]}{extras}"
    if stamp.exists():
        return
    if not (PROGRAMS / ("pip.exe" if os.name == "nt" else "pip")).exists():
        venv.create(VENV, with_pip=True, symlinks=os.name != "nt")
    print("Installing Cauce in .venv, which takes a few minutes the first time.", file=sys.stderr)
    pip = [str(PROGRAMS / "python"), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "-c", "constraints.txt", "-e", f".{extras}"], cwd=ROOT):
        sys.exit("The installation failed; pip says why above.")
    stamp.touch()


def main(task: str = "", *options: str) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - any Python may be given this file
        sys.exit("Cauce needs Python 3.11 or later.")
    if task == "demo":
        install("")
        return subprocess.call([str(PROGRAMS / "cauce"), "demo", *options])
    if task == "test":
        install("[dev]")
        pytest = [str(PROGRAMS / "python"), "-m", "pytest", "-q", "-n", "auto", "--maxprocesses", "4"]
        return subprocess.call([*pytest, "--dist", "worksteal", "-m", "not slow", *options], cwd=ROOT)
    sys.exit(__doc__)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
