"""Which code made a figure."""

import hashlib
from functools import cache
from pathlib import Path

from cauce import __version__

_PACKAGES = ("assets", "cauce", "expectations", "sql")


@cache
def code_version() -> str:
    """The release, and a hash of its formulas, layouts and constants, which an edited checkout changes too."""
    root, digest = Path(__file__).parent.parent, hashlib.sha256()
    for package in _PACKAGES:
        for path in sorted((root / package).rglob("*.*"), key=Path.as_posix):
            if path.suffix in (".py", ".sql", ".toml", ".csv"):
                digest.update(path.relative_to(root).as_posix().encode())
                digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return f"{__version__}+{digest.hexdigest()[:12]}"
