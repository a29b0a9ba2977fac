"""Small extracts, and what a month makes of them."""

from assets.step import steps_to
from cauce.catalog.datasets import dataset_named
from cauce.catalog.tables.run import DELIVERIES, FINDINGS, INPUT_FILES
from cauce.core.months import parse_month
from pipelines import runner


def policies(*rows, title=None):
    """Each row is a policy's number, its start and its premium, and perhaps its line and company."""
    lines = [title] * bool(title) + ["Póliza,Inicio de vigencia,Fin de vigencia,Prima,Ramo,Compañía"]
    for policy, start, premium, *rest in rows:
        line, company = (*rest, *("Autos", "acme")[len(rest) :])
        lines.append(f"{policy},{start},{int(start[:4]) + 1}{start[4:]},{premium},{line},{company}")
    return "\n".join(lines) + "\n"


def holdings(*rows, title=None):
    """Each row is an instrument, its value and perhaps its maturity."""
    lines = [title] * bool(title) + ["Compañía,Tipo de activo,Instrumento,Valor de mercado,Vencimiento"]
    lines += [f"acme,Gubernamental,{name},{value},{(*rest, '2025-06-05')[0]}" for name, value, *rest in rows]
    return "\n".join(lines) + "\n"


def claims(*rows, title=None):
    """Each row is a claim's number, the day on which it was reserved, and the amount."""
    head = "Compañía,Ramo,Inicio de vigencia,Fecha de ocurrencia,Tipo de movimiento,Siniestro,Fecha contable,Importe"
    body = (
        f"acme,Autos,2017-01-01,2017-06-01,Estimación,{claim},{day},{amount}" for claim, day, amount in rows
    )
    return "\n".join([*[title] * bool(title), head, *body]) + "\n"


class Seen:
    """A dataset in a month. Whatever the test, every row must be accounted for."""

    def __init__(self, folder, name, month):
        dataset = dataset_named(name)
        with runner.trial(folder.home, parse_month(month)) as run:
            for step in steps_to("validated"):
                runner.execute(run, step)
            self.rows, findings, deliveries, files = map(
                run.read, (dataset, FINDINGS, DELIVERIES, INPUT_FILES)
            )
        fates = deliveries[["used", "superseded", "not_yet_known", "set_aside"]]
        assert (fates >= 0).all(axis=None)
        assert fates.sum(axis=1).groupby(deliveries.file).sum().to_dict() == dict(
            zip(files.file, files.rows, strict=True)
        )
        self.deliveries, self.findings = (one[one.dataset == name] for one in (deliveries, findings))
        assert self.deliveries.used.sum() == len(self.rows)
        self.total = self.rows[dataset.amount].sum() if dataset.amount else None
        self.flagged = sorted(
            set(self.findings.rule[(self.findings.severity != "info") & self.findings.waiver.isna()])
        )
