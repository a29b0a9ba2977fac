"""`cauce demo`: the sample, written and valued."""

import itertools
import os
from pathlib import Path

from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from cauce.sample import write_sample
from cauce.sample.part import MONTHS
from pipelines.commands.run import run
from pipelines.output import say


def new_folder() -> Path:
    """`CAUCE_HOME` if there is nothing in it yet, else the first of cauce-demo, cauce-demo-2... that is free."""
    named = [Path(os.environ["CAUCE_HOME"])] if os.environ.get("CAUCE_HOME") else []
    numbered = (Path(f"cauce-demo-{n}") for n in itertools.count(2))
    return next(path for path in itertools.chain(named, [Path("cauce-demo")], numbered) if _is_free(path))


def demo(home: Home) -> None:
    if not _is_free(home.root):
        raise CauceError(
            f"{home.root} is not empty. The demo needs a new folder, so as to touch none of your files."
        )
    write_sample(home)
    say(f"Wrote the sample to {home.root}. The ficticia_* companies are invented; the others are real.")
    run(home, MONTHS)
    say(f'To browse the lineage and checks: cauce ui --home "{home.root}"')


def _is_free(path: Path) -> bool:
    return not path.exists() or (path.is_dir() and not any(path.iterdir()))
