"""The command line in a Spanish folder."""

import ast
import re
import subprocess
import sys

import pytest
import typer

from cauce.catalog.settings import Settings, parse_settings
from cauce.core.errors import CauceError
from pipelines.cli import app
from pipelines.commands.init import init
from pipelines.help import language_of, spanish
from tests.english import leaks
from tests.folder import ROOT, environment


@pytest.fixture
def spanish_folder(folder):
    folder.settings('seed = "uno"\nlanguage = "es"')
    return folder


def test_every_help_text_has_its_spanish_and_none_is_left_over():
    group = typer.main.get_command(app)
    parts = [part for command in (group, *group.commands.values()) for part in (command, *command.params)]
    assert {" ".join(part.help.split()) for part in parts if part.help} == set(spanish()["help"])


def test_every_refusal_has_its_spanish():
    wanted = {"CauceError": 2, "refuse": 3}
    bare = [
        f"{path.relative_to(ROOT)}:{call.lineno}"
        for top in ("cauce", "assets", "expectations", "pipelines")
        for path in (ROOT / top).rglob("*.py")
        if re.search(r"CauceError\(|\.refuse\(", text := path.read_text("utf-8"))
        for call in ast.walk(ast.parse(text))
        if isinstance(call, ast.Call)
        and len(call.args + call.keywords) < wanted.get(ast.unparse(call.func).rpartition(".")[2], 0)
    ]
    assert bare == []


def test_the_language_is_the_folders_unless_it_is_being_chosen(spanish_folder, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    home = str(spanish_folder.root)
    assert language_of(["run", "2018-12"]) == "en"
    assert language_of(["--home", home, "run"]) == language_of(["run", f"--home={home}"]) == "es"
    assert language_of(["report", "--language", "en", "--home", home]) == "es"
    assert language_of(["init", "--language=es"]) == "es"
    monkeypatch.setenv("CAUCE_LANGUAGE", "en")
    assert language_of(["run", "--home", home]) == "en"


@pytest.mark.parametrize(
    ("arguments", "code", "words"),
    [
        (("run", "--help"), 0, "Uso: cauce run [OPCIONES]"),
        (("run",), 2, "Falta el argumento 'MES'"),
        (("run", "2018-13"), 2, "Valor no válido: '2018-13' no es un mes"),
        (("rum",), 2, "No existe el comando 'rum'"),
        (("backtest", "3"), 2, "1900"),
        (("close", "2018-12", "--x"), 2, "No existe la opción"),
    ],
)
def test_typers_own_words(spanish_folder, arguments, code, words):
    done = spanish_folder.cli(*arguments, expect=code)
    said = done.stdout + done.stderr
    assert words in said
    assert leaks(said, own=["cauce.toml"]) == []


def test_help_imports_nothing_heavy(spanish_folder):
    script = "import sys, atexit; atexit.register(lambda: print(*sys.modules)); from pipelines.cli import main; main()"
    command = [sys.executable, "-c", script, "--home", spanish_folder.root, "--help"]
    done = subprocess.run(command, env=environment(), capture_output=True, encoding="utf-8", check=True)
    assert "Comandos:" in done.stdout
    assert not {"pandas", "numpy", "duckdb", "dagster"} & set(done.stdout.split())


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('seed = "uno"', "seed: debe ser un número entero"),
        ("sed = 1", "sed: no existe esa opción"),
        ('language = "fr"', "debe ser 'en' o 'es'"),
        ('[waivers]\nrule = "x"', "[[corchetes dobles]]"),
        ("[reserves.patterns]\nmotor = [0]", "el patrón de motor debe sumar más de 0"),
        ("\nseed = uno", "en el renglón 2"),
    ],
)
def test_a_slip_in_the_settings(text, words):
    with pytest.raises(CauceError) as refusal:
        parse_settings(text)
    assert words in refusal.value.es


def test_the_spanish_settings_change_only_the_language_and_their_examples_are_valid(folder):
    init(folder.home, "es")
    assert folder.home.settings() == Settings(language="es")
    text = (folder.root / "cauce.toml").read_text("utf-8")
    examples = parse_settings(re.sub(r"(?m)^# (?=\[|\w+ = )", "", text))
    assert (examples.files[0].unit, examples.booking[0].line) == (1000, "motor")
