"""The `cauce` command. Each command imports what it needs when it is called, so that `--help` is instant."""

import atexit
import gc
import io
import logging
import os
import sys
from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Annotated, TypeVar

import typer

from cauce import __version__
from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from cauce.core.findings import Language
from cauce.core.language import speak, spoken, tr
from cauce.core.months import parse_month, parse_months, parse_revision
from pipelines.disk import room_to_write
from pipelines.help import language_of, run_in_spanish
from pipelines.output import say

S = TypeVar("S")
T = TypeVar("T")

app = typer.Typer(
    name="cauce",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

HomeOption = Annotated[
    Path | None,
    typer.Option("--home", metavar="DIR", help="The folder; else CAUCE_HOME, else the current one."),
]
Month = Annotated[str, typer.Argument(metavar="MONTH", help="As 2018-12.")]
RevisionOption = Annotated[int | None, typer.Option(help="An earlier revision; by default the latest.")]
Strict = Annotated[bool, typer.Option("--strict", help="Refuse over any error that is not waived.")]
Verbose = Annotated[bool, typer.Option("--verbose", "-v", help="Print every finding, and every detail.")]


def _version(asked: bool) -> None:
    if asked:
        print(f"cauce {__version__}")
        raise typer.Exit


@app.callback()
def _cauce(
    context: typer.Context,
    home: HomeOption = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Monthly technical reserves and solvency capital for Mexican insurers and surety companies."""
    context.obj = home


def _home(context: typer.Context, folder: Path | None) -> Home:
    home = Home.find(folder or context.obj)
    context.with_resource(room_to_write(home))
    return home


def _usage(parse: Callable[[S], T], text: S) -> T:
    try:
        return parse(text)
    except CauceError as error:
        raise typer.BadParameter(str(error)) from None


def _month(text: str) -> date:
    return _usage(parse_month, text)


def _language(text: str) -> Language:
    if text not in ("en", "es"):
        raise typer.BadParameter(tr("The languages are en and es.", "Los idiomas son en y es."))
    return "es" if text == "es" else "en"


@app.command()
def demo(
    context: typer.Context,
    home: Annotated[Path | None, typer.Option(metavar="DIR", help="A new folder; else cauce-demo.")] = None,
    language: Annotated[
        str | None, typer.Option(metavar="en|es", help="Of the messages and reports.")
    ] = None,
    verbose: Verbose = False,
) -> None:
    """Write the sample, value its months and print the results."""
    from pipelines.commands.demo import demo, new_folder

    demo(
        _home(context, home or context.obj or new_folder()), _language(language or spoken()), verbose=verbose
    )


@app.command()
def init(
    context: typer.Context,
    language: Annotated[
        str | None, typer.Option(metavar="en|es", help="Of the messages, templates and reports.")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Start a folder, with commented settings and Excel templates."""
    from pipelines.commands.init import init

    init(_home(context, home), _language(language or spoken()))


@app.command()
def read(
    context: typer.Context,
    dataset: Annotated[str, typer.Argument(metavar="DATASET", help="Such as policies or triangles.")],
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV file or a workbook.")],
    home: HomeOption = None,
) -> None:
    """Print a file as Cauce understands it, as tidy CSV."""
    from cauce.catalog.datasets import dataset_named
    from pipelines.commands.read import read

    read(_home(context, home), _usage(dataset_named, dataset).name, file)


@app.command()
def check(
    context: typer.Context,
    month: Annotated[str | None, typer.Argument(metavar="[MONTH]", help="By default the open month.")] = None,
    strict: Strict = False,
    home: HomeOption = None,
    verbose: Verbose = False,
) -> None:
    """Read and validate the inputs, publishing nothing."""
    chosen = _month(month) if month else None
    from pipelines.commands.check import check

    check(_home(context, home), chosen, strict=strict, verbose=verbose)


@app.command()
def run(
    context: typer.Context,
    months: Annotated[str, typer.Argument(metavar="MONTH", help="As 2018-12, or 2018-12..2019-02.")],
    strict: Strict = False,
    reason: Annotated[
        str | None, typer.Option(help="Why the month is restated; a closed one needs it.")
    ] = None,
    home: HomeOption = None,
    verbose: Verbose = False,
) -> None:
    """Value and publish a month, or a range of months in order."""
    chosen = _usage(parse_months, months)
    from pipelines.commands.run import run

    run(_home(context, home), chosen, strict=strict, reason=(reason or "").strip() or None, verbose=verbose)


@app.command()
def query(
    context: typer.Context,
    sql: Annotated[str, typer.Argument(metavar="SQL", help='As "FROM capital".')],
    home: HomeOption = None,
) -> None:
    """Query the published views: a table at a terminal, else CSV."""
    from pipelines.commands.query import query

    query(_home(context, home), sql)


@app.command()
def ui(
    context: typer.Context,
    port: Annotated[int, typer.Option(min=1, max=65535, help="The port, on loopback.")] = 3000,
    home: HomeOption = None,
) -> None:
    """Serve the Dagster UI, with the daemon that runs the schedule and sensors."""
    from pipelines.commands.ui import ui

    ui(_home(context, home), port)


@app.command()
def close(context: typer.Context, month: Month, home: HomeOption = None) -> None:
    """Lock a month, so that restating it needs a reason."""
    from pipelines.commands.close import close

    close(_home(context, home), _month(month))


@app.command()
def verify(
    context: typer.Context, month: Month, revision: RevisionOption = None, home: HomeOption = None
) -> None:
    """Recompute a revision from its archived inputs, and say whether it still matches."""
    from pipelines.commands.verify import verify

    verify(_home(context, home), _month(month), revision)


@app.command()
def report(
    context: typer.Context,
    month: Month,
    company: Annotated[
        str | None, typer.Option(help="Only this company, with nobody else's data, in files of its own.")
    ] = None,
    language: Annotated[str | None, typer.Option(metavar="en|es", help="By default the settings'.")] = None,
    revision: RevisionOption = None,
    home: HomeOption = None,
) -> None:
    """Write a published month's reports again, and print their paths."""
    chosen = _month(month), company, None if language is None else _language(language)
    from pipelines.commands.report import report

    report(_home(context, home), *chosen, revision)


@app.command()
def pack(
    context: typer.Context,
    month: Month,
    company: Annotated[str | None, typer.Option(help="Needed if the month has several.")] = None,
    revision: RevisionOption = None,
    home: HomeOption = None,
) -> None:
    """Write one company's filing tables and the evidence for whoever certifies, in Spanish."""
    from pipelines.commands.pack import pack

    pack(_home(context, home), _month(month), company, revision)


@app.command()
def explain(
    context: typer.Context,
    month: Month,
    company: Annotated[str, typer.Argument(metavar="COMPANY", help="Its key.")],
    figure: Annotated[
        str | None,
        typer.Argument(
            metavar="[FIGURE]",
            help="A reserve (rrc), a regime (cusf), a component, own_funds or a policy. Without one, lists them.",
        ),
    ] = None,
    policy: Annotated[
        str | None, typer.Option(help="A policy, when its number is also a figure's name.")
    ] = None,
    line: Annotated[str | None, typer.Option(help="Only this line.")] = None,
    depth: Annotated[int | None, typer.Option(min=0, help="Only so many levels.")] = None,
    revision: RevisionOption = None,
    home: HomeOption = None,
) -> None:
    """Print the formulas behind a figure, down to the input file and row."""
    from pipelines.commands.explain import explain

    asked = _home(context, home), _month(month), company, figure
    explain(*asked, policy=policy, line=line, depth=depth, number=revision)


@app.command()
def diff(
    context: typer.Context,
    first: Annotated[str, typer.Argument(metavar="FROM", help="A month, or a revision of it: 2018-12@1.")],
    second: Annotated[
        str | None, typer.Argument(metavar="[TO]", help="Another. Without it, FROM against the month before.")
    ] = None,
    company: Annotated[str | None, typer.Option(help="Only this company.")] = None,
    home: HomeOption = None,
) -> None:
    """Split the change in each reserve into its causes, and that in capital into its components."""
    named = _usage(parse_revision, first), _usage(parse_revision, second) if second else None
    from pipelines.commands.diff import diff

    diff(_home(context, home), *named, company)


@app.command()
def whatif(
    context: typer.Context,
    month: Month,
    shock: Annotated[
        list[str] | None,
        typer.Option(
            metavar="NAME=SIZE",
            help="claims=20%, rates=1%, equities=-30%, mortality=15%, lapses=50%, reinsurer[=NAME], principal.",
        ),
    ] = None,
    setting: Annotated[
        list[str] | None,
        typer.Option(
            "--set", metavar="NAME=VALUE", help="A setting, as parameters.risk_margin.cost_of_capital=0.06."
        ),
    ] = None,
    company: Annotated[str | None, typer.Option(help="Only this company.")] = None,
    home: HomeOption = None,
) -> None:
    """Rerun a valued month with shocks or other settings, publishing nothing; and find the rise in claims at
    which cover falls to 1."""
    from pipelines.commands.whatif import whatif
    from pipelines.whatif.request import parse_shocks

    whatif(_home(context, home), _month(month), _usage(parse_shocks, shock or []), setting or [], company)


@app.command()
def project(
    context: typer.Context,
    month: Month,
    years: Annotated[
        int | None, typer.Option(min=1, max=10, help="More years than the rule asks for.")
    ] = None,
    home: HomeOption = None,
) -> None:
    """Project a published month under the plan and adverse scenarios: the dynamic solvency test."""
    from pipelines.commands.project import project

    project(_home(context, home), _month(month), years)


@app.command()
def backtest(
    context: typer.Context,
    year: Annotated[int, typer.Argument(metavar="YEAR", min=1900, max=2200, help="The year to refit as of.")],
    home: HomeOption = None,
) -> None:
    """Score every reserving method on what was paid after a year's end, as CSV."""
    from pipelines.commands.backtest import backtest

    backtest(_home(context, home), year)


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        english = record.getMessage()
        say(tr(english, getattr(record, "es", english)), "yellow")  # given as extra={"es": ...}


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and not stream.isatty():
            stream.reconfigure(encoding="utf-8", errors="replace")  # Windows would write its code page
    # Dagster and Great Expectations make millions of lasting objects, which the collector would keep revisiting.
    gc.set_threshold(100_000, 20, 20)
    atexit.register(gc.freeze)
    log = logging.getLogger("cauce")
    log.addHandler(_Messages())
    log.propagate = False
    speak(language_of(sys.argv[1:]))
    try:
        if spoken() == "es":
            run_in_spanish(app)
        else:
            app(prog_name="cauce")
    except CauceError as error:
        say(str(error), "bold red")
        sys.exit(1)
    except BrokenPipeError:
        os.dup2(
            os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno()
        )  # the reader, such as `head`, has enough
