"""`cauce demo`: the sample, written and valued."""

import itertools
import os
from pathlib import Path

from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from cauce.core.findings import Language
from cauce.core.language import tr
from cauce.sample import write_sample
from cauce.sample.part import MONTHS
from pipelines.commands.run import run
from pipelines.output import say


def new_folder() -> Path:
    """`CAUCE_HOME` if there is nothing in it yet, else the first of cauce-demo, cauce-demo-2... that is free."""
    named = [Path(os.environ["CAUCE_HOME"])] if os.environ.get("CAUCE_HOME") else []
    numbered = (Path(f"cauce-demo-{n}") for n in itertools.count(2))
    return next(path for path in itertools.chain(named, [Path("cauce-demo")], numbered) if _is_free(path))


def demo(home: Home, language: Language = "en", *, verbose: bool = False) -> None:
    if not _is_free(home.root):
        raise CauceError(
            f"{home.root} is not empty. The demo needs a new folder, so as to touch none of your files.",
            f"{home.root} no está vacía. El ejemplo necesita una carpeta nueva, para no tocar ningún archivo suyo.",
        )
    write_sample(home)
    if language != "en":
        settings = home.root / "cauce.toml"
        settings.write_text(f'language = "{language}"\n\n{settings.read_text("utf-8")}', "utf-8")
    en = f"Wrote the sample to {home.root}. The ficticia_* companies are invented; the others are real."
    say(
        tr(
            en,
            f"El ejemplo quedó en {home.root}. Las instituciones ficticia_* son inventadas; las demás, reales.",
        )
    )
    run(home, MONTHS, verbose=verbose)
    browse = tr("To browse the lineage and checks", "Para ver el linaje y las validaciones")
    say(f'{browse}: cauce ui --home "{home.root}"')


def _is_free(path: Path) -> bool:
    return not path.exists() or (path.is_dir() and not any(path.iterdir()))
