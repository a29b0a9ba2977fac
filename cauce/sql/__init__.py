"""Migrations and set-based work, as SQL files."""

from importlib.resources import files


def statement(name: str) -> str:
    """The text of `cauce/sql/<name>.sql`."""
    return files(__name__).joinpath(f"{name}.sql").read_text(encoding="utf-8")


def migrations() -> list[str]:
    """The warehouse's migrations in order: applying the first n gives format n."""
    scripts = sorted(files(__name__).joinpath("migrations").iterdir(), key=lambda script: script.name)
    return [script.read_text(encoding="utf-8") for script in scripts if script.name.endswith(".sql")]
