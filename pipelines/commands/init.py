"""`cauce init`: a folder to start from. It never replaces a file."""

from cauce.catalog.datasets import every_dataset
from cauce.catalog.home import Home
from cauce.catalog.settings.template import commented_settings
from cauce.core.errors import CauceError
from cauce.core.findings import Language
from pipelines.templates import write_template


def init(home: Home, language: Language = "en") -> None:
    if home.root.exists() and not home.root.is_dir():
        raise CauceError(f"{home.root} is a file. Name a folder.")
    templates = home.root / "templates"
    templates.mkdir(parents=True, exist_ok=True)
    for dataset in every_dataset().values():
        (home.inputs / dataset.name).mkdir(parents=True, exist_ok=True)
        if not (path := templates / f"{dataset.name}.xlsx").exists():
            write_template(dataset, path, language)
    if not (settings := home.root / "cauce.toml").exists():
        settings.write_text(commented_settings(language), "utf-8")
    print(
        f"{home.root} is ready.\n"
        "1. Put the files that you have in their folders under inputs/, or fill in a workbook from templates/\n"
        "   and save it there. Every dataset is optional.\n"
        "2. `cauce check MONTH` validates them, and `cauce run MONTH` values them."
    )
