"""`cauce init`: a folder to start from. It never replaces a file."""

from importlib.resources import files

from cauce.catalog.datasets import every_dataset
from cauce.catalog.home import Home
from cauce.catalog.settings.template import commented_settings
from cauce.core.errors import CauceError
from cauce.core.findings import Language
from cauce.core.language import tr
from pipelines.templates import write_template


def init(home: Home, language: Language = "en") -> None:
    if home.root.exists() and not home.root.is_dir():
        raise CauceError(
            f"{home.root} is a file. Name a folder.", f"{home.root} es un archivo. Indique una carpeta."
        )
    templates = home.root / "templates"
    templates.mkdir(parents=True, exist_ok=True)
    for dataset in every_dataset().values():
        (home.inputs / dataset.name).mkdir(parents=True, exist_ok=True)
        if not (path := templates / f"{dataset.name}.xlsx").exists():
            write_template(dataset, path, language)
    if not (settings := home.root / "cauce.toml").exists():
        spanish = files("pipelines").joinpath("inicio.toml")
        settings.write_text(
            spanish.read_text("utf-8") if language == "es" else commented_settings(language), "utf-8"
        )
    print(
        tr(
            f"{home.root} is ready.\n"
            "1. Put the files that you have in their folders under inputs/, or fill in a workbook from templates/\n"
            "   and save it there. Every dataset is optional.\n"
            "2. `cauce check MONTH` validates them, and `cauce run MONTH` values them.",
            f"La carpeta {home.root} está lista.\n"
            "1. Guarde los archivos que ya tiene en su carpeta dentro de inputs/, o llene una plantilla de templates/\n"
            "   y guárdela ahí. Ninguno es obligatorio.\n"
            "2. `cauce check MES` los valida y `cauce run MES` los valúa. El mes se escribe como 2018-12.",
        )
    )
    if language == "es" and home.language() != "es":
        print(
            'cauce.toml ya existía y no se modificó. Para trabajar en español, ponga al principio: language = "es"'
        )
