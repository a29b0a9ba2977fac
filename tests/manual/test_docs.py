"""The manual is true: its reference is current, its links lead somewhere, and its commands run."""

import doctest
import re
import shlex
import shutil
import subprocess
import sys

import pytest

from docs.generate import FOLDER, pages
from tests.folder import CASES, ROOT, Folder, environment

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")), *sorted(ROOT.glob("examples/**/*.md"))]
BLOCK = re.compile(r"^```(\w+)(?: file=(\S+))?\n(.*?)^```", re.DOTALL | re.MULTILINE)


def test_the_reference_is_current():
    stale = [name for name, text in pages().items() if (FOLDER / name).read_text("utf-8") != text]
    assert stale == [], "run: python -m docs.generate"


def anchors(page):
    titles = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for path, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text("utf-8")):
            target = page.parent / path if path else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {path}#{anchor}")
    assert broken == []


def test_the_notebook_page_runs():
    text = "\n".join(
        body
        for kind, _, body in BLOCK.findall((ROOT / "docs/library.md").read_text("utf-8"))
        if kind == "pycon"
    )
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "library.md", None, 0))
    assert result.attempted and not result.failed


def follow(page, root):
    """Write the page's files and run its `cauce` commands, in order. A `text` block is what they printed."""
    printed, commands = "", 0
    for kind, file, body in BLOCK.findall((ROOT / "docs" / page).read_text("utf-8")):
        if file:
            (root / file).write_text(body, "utf-8")
        elif kind == "text":
            words = " ".join(printed.split())
            assert [line for line in body.splitlines() if " ".join(line.split()) not in words] == [], printed
        elif kind == "sh":
            printed = ""
            for _, *arguments in (
                shlex.split(line, comments=True) for line in body.splitlines() if line.startswith("cauce ")
            ):
                command = [sys.executable, "-m", "pipelines", *arguments]
                done = subprocess.run(
                    command, cwd=root, env=environment(), capture_output=True, encoding="utf-8"
                )
                assert done.returncode == 0, (arguments, done.stderr)
                printed, commands = printed + done.stderr + done.stdout, commands + 1
    return commands


@pytest.mark.slow
def test_the_tutorial_can_be_followed(tmp_path):
    assert follow("tutorial.md", tmp_path) > 5


@pytest.mark.slow
def test_the_monthly_close_can_be_followed(tmp_path):
    shutil.copytree(CASES / "company-close/2018-11", tmp_path, dirs_exist_ok=True)
    assert follow("monthly-close.md", tmp_path) == 8
    assert Folder(tmp_path).value("SELECT closed FROM valuations")


@pytest.mark.slow
@pytest.mark.parametrize("page", ["questions.md", "reports.md"])
def test_the_commands_on_the_sample_run(sample, tmp_path, page):
    assert follow(page, Folder(shutil.copytree(sample.root, tmp_path / "home")).root)
