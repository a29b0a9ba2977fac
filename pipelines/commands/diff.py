"""`cauce diff`: what moved between two months or two revisions."""

import sys
from datetime import date

import pandas as pd

from cauce.catalog.home import Home
from cauce.core.errors import CauceError
from cauce.core.language import spoken, tr
from cauce.core.months import month_end
from cauce.core.version import code_version
from cauce.warehouse import Revision, Warehouse
from cauce.warehouse.movements import PARTS, capital_movements, reserve_movements
from cauce.warehouse.releases import Legs, legs, restated
from cauce.warehouse.schema import published_tables
from pipelines.output import print_csv, print_table, say

Named = tuple[date, int | None]


def diff(home: Home, first: Named, second: Named | None = None, company: str | None = None) -> None:
    warehouse = Warehouse(home)
    after = warehouse.revision(*(second or first))
    before = (
        warehouse.revision(*first)
        if second
        else warehouse.revision(month_end(after.month, -1), after.previous_revision)
    )
    if before.month > after.month:
        raise CauceError("Give the earlier month first.", "Escriba primero el mes más antiguo.")
    reserves, capital = _movements(warehouse, before, after)
    if company is not None:
        if company not in (known := {*reserves["company"], *capital["company"]}):
            raise CauceError(
                f"Neither has results for '{company}'. They have them for: {', '.join(sorted(known))}.",
                f"Ninguno tiene resultados de '{company}'. Los tienen de: {', '.join(sorted(known))}.",
            )
        reserves, capital = reserves[reserves["company"] == company], capital[capital["company"] == company]
    start, end = _name(before), _name(after)
    say(tr(f"From {start} to {end}, in pesos.", f"De {start} a {end}, en pesos."))
    (_print_tables if sys.stdout.isatty() else _print_tidy)(reserves, capital)


def _movements(warehouse: Warehouse, before: Revision, after: Revision) -> tuple[pd.DataFrame, pd.DataFrame]:
    with warehouse.reading() as db:
        split = legs(db, before, after)
        if before.code_version != after.code_version:
            _tell_of_code(before, after, apart=bool(split) or after.code_version == code_version())
        if split or code_version() != after.code_version or code_version() == before.code_version:
            return reserve_movements(db, before, after, split), capital_movements(db, before, after, split)
    from pipelines import runner  # the steps are slow to import
    from pipelines.commands.verify import calculating

    with runner.replay(warehouse.home, before) as run:
        runner.execute_all(run, calculating())
        sources = {table: run.source(table) for table in published_tables()}
        with warehouse.reading() as db, restated(db, before, sources) as middle:
            split = Legs((middle, after), (before, middle))
            return reserve_movements(db, before, after, split), capital_movements(db, before, after, split)


def _tell_of_code(before: Revision, after: Revision, *, apart: bool) -> None:
    en = f"They were valued by different code: Cauce {before.code_version} and {after.code_version}. "
    es = f"Se valuaron con código distinto: Cauce {before.code_version} y {after.code_version}. "
    if apart:
        en, es = en + "What that moved is under `code`.", es + "Su efecto se muestra aparte."
    else:
        en += f"The parts include what that moved. Value {after.month:%Y-%m} again to see it apart."
        es += f"Las causas incluyen su efecto. Vuelva a valuar {after.month:%Y-%m} para verlo aparte."
    say(tr(en, es), "yellow")


def _causes(components: pd.DataFrame) -> list[tuple[str, float]]:
    """A regime's components, each without what the code moved, and then that."""
    own = components["change"] - components["code"]
    noise = 1e-9 * components[["opening", "closing"]].abs().max(axis=1).fillna(0)
    causes = [
        *zip(components["component"], own.where(own.abs() > noise, 0), strict=True),
        ("code", components["code"].sum()),
    ]
    return [(name, float(amount)) for name, amount in causes if amount]


def _name(revision: Revision) -> str:
    stale = tr(" (stale)", " (desactualizada)") * revision.stale
    return f"{revision.month:%Y-%m} {tr('revision', 'revisión')} {revision.revision}{stale}"


def _called(kind: str, key: str) -> str:
    """In English a key reads well enough, and is what the other commands take."""
    if spoken() == "en":
        return key
    from cauce.reports.words import Words  # it imports the methods and regimes

    return Words("es").name(kind, key)


def _print_tables(reserves: pd.DataFrame, capital: pd.DataFrame) -> None:
    """A column for each reserve would not fit, so each is a short list of its causes."""
    for company in sorted({*reserves["company"], *capital["company"]}):
        rows: list[tuple[object, ...]] = []
        for row in reserves[reserves["company"] == company].to_dict("records"):
            if causes := [
                (f"    {_called('part', part)}", None, row[part], None) for part in PARTS if row[part]
            ]:
                name = (
                    f"{_called('reserve', row['reserve'])} {_called('line', row['line'])} {row['currency']}"
                    + (row["status"] != "complete") * tr(" (incomplete)", " (incompleta)")
                )
                rows += [(name, row["opening"], row["closing"] - row["opening"], row["closing"]), *causes]
        for regime, parts in capital[capital["company"] == company].groupby("regime"):
            if moved := _causes(parts):
                ends = {
                    row["component"]: (row["opening"], row["closing"]) for row in parts.to_dict("records")
                }
                rows.append(
                    (
                        f"capital {_called('regime', str(regime))}",
                        *parts[["opening", "change", "closing"]].sum(),
                    )
                )
                for name, amount in moved:
                    opening, closing = ends.get(name, (None, None))
                    rows.append(
                        (
                            f"    {_called('part' if name == 'code' else 'component', name)}",
                            opening,
                            amount,
                            closing,
                        )
                    )
        if rows:
            print_table(
                ("", tr("opening", "inicial"), tr("change", "cambio"), tr("closing", "final")), rows, company
            )
        else:
            say(f"{company}: {tr('no change', 'sin cambios')}.", "dim")


def _print_tidy(reserves: pd.DataFrame, capital: pd.DataFrame) -> None:
    """Each figure's `opening`, its parts, and its `closing`."""
    rows = [
        (row["company"], row["reserve"], row["line"], row["currency"], part, row[part])
        for row in reserves.to_dict("records")
        for part in ("opening", *(part for part in PARTS if row[part]), "closing")
    ]
    for (company, regime), parts in capital.groupby(["company", "regime"]):
        amounts = [("opening", parts["opening"].sum()), *_causes(parts), ("closing", parts["closing"].sum())]
        rows += [(company, f"capital/{regime}", None, None, part, float(amount)) for part, amount in amounts]
    print_csv(("company", "figure", "line", "currency", "part", "amount"), rows)
