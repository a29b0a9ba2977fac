"""Keep a folder as today's Cauce writes it, for later releases to open.

python -m tests.formats.keep [SUFFIX]

A release that only adds tables or columns keeps its format's number, and takes a suffix such as `-second`.
"""

import sys
import tarfile
import tempfile
from pathlib import Path

from cauce.sql import migrations
from tests import small
from tests.folder import Folder

KEPT = ("cauce.toml", "inputs", "archive", "warehouse.duckdb")
REASON = "The premium was understated"


def main(suffix=""):
    with tempfile.TemporaryDirectory() as scratch:
        folder = small.fill(Folder(Path(scratch)))
        folder.settings('language = "es"')
        folder.cli("run", "2018-12..2019-01")
        folder.cli("close", "2018-12")
        small.doubled(folder).cli("run", "2018-12", "--reason", REASON)
        # "x": a released format's folder is never written again.
        with tarfile.open(
            Path(__file__).with_name(f"format-{len(migrations())}{suffix}.tar.xz"), "x:xz"
        ) as packed:
            for name in KEPT:
                packed.add(folder.root / name, name)


if __name__ == "__main__":
    main(*sys.argv[1:])
