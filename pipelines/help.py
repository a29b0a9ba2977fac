"""The command line's help and usage errors in Spanish. The words are in `help.toml`, under their English."""

import os
import re
import sys
import tomllib
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Any

import typer

from cauce.catalog.home import Home
from cauce.core.findings import Language
from cauce.core.language import LANGUAGE

_STARTING = {"init", "demo"}


def language_of(arguments: Sequence[str]) -> Language:
    """Told before the arguments are parsed, since the parser must speak it too."""
    starting = _option(arguments, "--language") if _STARTING & set(arguments) else None
    if asked := starting or os.environ.get(LANGUAGE):
        return "es" if asked == "es" else "en"
    folder = _option(arguments, "--home")
    return Home.find(Path(folder) if folder else None).language()


def _option(arguments: Sequence[str], name: str) -> str | None:
    words = [part for word in arguments for part in (word.split("=", 1) if word[:2] == "--" else [word])]
    return next((words[at] for at in range(len(words) - 1, 0, -1) if words[at - 1] == name), None)


@cache
def spanish() -> dict[str, dict[str, str]]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def run_in_spanish(app: typer.Typer) -> None:
    group: Any = typer.main.get_command(app)
    for command in (group, *group.commands.values()):
        _translate(command)
    for command in group.commands.values():
        command.short_help = command.help  # Spanish is longer, and would be cut
    try:
        sys.exit(group.main(prog_name="cauce", standalone_mode=False))
    except typer.Abort:
        sys.exit("Interrumpido.")
    except Exception as error:
        usage: Any = error  # its class is Click's in some releases of Typer, and Typer's own in others
        if not hasattr(usage, "format_message"):
            raise
        text, context = _typers_words(usage.format_message()), getattr(usage, "ctx", None)
        if context and type(usage).__name__ != "NoArgsIsHelpError":
            hint = f"Escriba '{context.command_path} -h' para ver la ayuda."
            text = f"{_typers_words(context.get_usage())}\n{hint}\n\nError: {text}"
        print(text, file=sys.stderr)
        sys.exit(usage.exit_code)


def _translate(command: Any) -> None:
    words, get_help = spanish()["help"], command.get_help
    for one in (command, *command.params):
        one.help = one.help and words.get(" ".join(one.help.split()), one.help)
        if metavar := getattr(one, "metavar", None):
            one.metavar = re.sub("[A-Z]+", lambda word: spanish()["metavar"].get(word[0], word[0]), metavar)
    command.get_help = lambda context: _typers_words(get_help(context))


def _typers_words(text: str) -> str:
    """Typer has no translations, and writes most of its words where no hook reaches."""
    for pattern, words in spanish()["typer"].items():
        text = re.sub(pattern, words, text, flags=re.MULTILINE)
    return text
