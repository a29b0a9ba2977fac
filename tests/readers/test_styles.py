"""Tables of every dataset, written in random styles, read back as they were."""

import csv
import io
import random
import unicodedata
from datetime import date, timedelta

import pytest

from cauce.catalog.datasets import all_datasets
from cauce.core.months import month_end
from cauce.readers import delimited, job
from cauce.readers.shapes import Shape
from tests.readers.conftest import workbook

MONTHS = "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre".split()  # noqa: SIM905
DATES = (
    lambda d: d.isoformat(),
    lambda d: f"{d:%d/%m/%Y}",
    lambda d: f"{d.month}/{d.day}/{d.year}",
    lambda d: f"{d:%d/%m/%Y} 08:30:00",
    lambda d: f"{d:%Y%m%d}",
    lambda d: f"{d.day}-{MONTHS[d.month - 1][:3]}-{d.year}",
    lambda d: f"{d.day} de {MONTHS[d.month - 1]} de {d.year}",
    lambda d: str((d - date(1899, 12, 30)).days),
)
AMOUNTS = (
    lambda x: f"{x:.2f}",
    lambda x: f"{x:,.2f}",
    lambda x: f"$ {x:,.2f}" if x >= 0 else f"$ ({-x:,.2f})",
    lambda x: f"{x:,.2f}".replace(",", " "),
)
# Their readers work some columns out from others, which random rows would contradict. Here they are read as
# plain tables; their own tests cover the rest.
WORKED_OUT = (
    "bonds",
    "claims",
    "holdings",
    "judgements",
    "policies",
    "reinsurance",
    "treaties",
    "trial_balance",
)
WORDS = {
    "line": ["motor", "liability"],
    "currency": ["MXN", "USD"],
    "item": ["rcs", "pml"],
    "series": ["usd", "udi"],
}


def value(field, n, rng):
    if field.choices or field.name in WORDS:
        return rng.choice(list(field.choices or WORDS[field.name]))
    # The first row's day and cents settle each column's style.
    day = date(rng.randint(1971, 2030), rng.randint(1, 12), rng.randint(1, 28) if n else 28)
    return {
        "text": rng.choice(["Peña", "00", "NA", 'a "b"; c,', "Crédito y más "]) + str(n),
        "integer": {"development": 0, "period_months": 12, "origin_month": 1, "origin_months": 12}.get(
            field.name, 2000 + n
        ),
        "money": rng.randint(-(10**8), 10**10) / 100,
        "number": rng.randint(1, 9999) / 100,
        "rate": rng.randint(0, 9999) / 10_000,
        "date": day,
        "month": month_end(day),
        "flag": rng.random() < 0.5,
    }[field.type]


def writer(field, rng, comma, native):
    def marks(text):
        return text.translate(str.maketrans(".,", ",.")) if comma else text

    if native and field.type != "text" and rng.random() < 0.7:
        return lambda x: x
    if field.name == "sex":
        return lambda x: rng.choice(field.choices[x])
    if field.choices:
        return lambda x: rng.choice([x, x.upper(), *(way for way in field.choices[x] if way != "-")])
    amount, yes = rng.choice(AMOUNTS), rng.choice([("no", "sí"), ("0", "1"), ("FALSO", "VERDADERO")])
    return {
        "money": lambda x: marks(amount(x)),
        "number": lambda x: marks(f"{x:.2f}"),
        "rate": rng.choice([lambda x: marks(f"{x:.4f}"), lambda x: marks(f"{x:.2%}")]),
        "date": rng.choice(DATES),
        "month": rng.choice([*DATES, lambda d: f"{d:%Y-%m}", lambda d: (d - timedelta(9)).isoformat()]),
        "flag": lambda x: yes[x],
    }.get(field.type, str)


def heading(field, rng):
    text = rng.choice([field.name, *(alias for alias in field.aliases[:1] if "millar" not in alias)])
    bare = unicodedata.normalize("NFD", text).encode("ascii", "ignore").decode()
    return rng.choice([text, text.title(), bare.upper().replace(" ", "_"), f" {text} "])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", all_datasets())
def test_a_table_reads_back(read, monkeypatch, name, seed):
    if name in WORKED_OUT:
        monkeypatch.setattr(job, "shape_of", Shape)
    rng = random.Random(f"{name} {seed}")
    needed = ("written_premium", "alias")
    fields = [f for f in all_datasets()[name].fields if f.required or f.name in needed or rng.random() < 0.5]
    rng.shuffle(fields)
    rows = [{field.name: value(field, n, rng) for field in fields} for n in range(60 if seed == 1 else 8)]
    for row in rows[1:]:
        row |= {
            f.name: None for f in fields if not f.required and f.name not in needed and rng.random() < 0.2
        }
    native, comma = seed % 3 == 0, rng.random() < 0.5
    writers = [writer(field, rng, comma, native) for field in fields]
    grid = [["Reporte mensual"], []] * rng.randint(0, 1) + [[*(heading(f, rng) for f in fields), "zzz"]]
    for row in rows:
        grid += [[]] * (rng.random() < 0.1)
        grid.append(
            [*("" if x is None else write(x) for write, x in zip(writers, row.values(), strict=True)), "?"]
        )
    if native:
        content = workbook(Hoja1=grid)
    else:
        text = io.StringIO()
        quoting = rng.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
        ending = rng.choice(["\n", "\r\n", "\r"])
        csv.writer(text, delimiter=rng.choice(",;\t|"), lineterminator=ending, quoting=quoting).writerows(
            grid
        )
        content = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    if seed == 1:
        monkeypatch.setattr(delimited, "READ_WHOLE_BYTES", 1500)
        monkeypatch.setattr(delimited, "BLOCK_BYTES", 2000)
    result = read(name, content)
    assert result.rules == [], result.findings
    for found, row in zip(result.rows, rows, strict=True):
        assert found == row
