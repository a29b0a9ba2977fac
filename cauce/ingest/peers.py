"""Companies that are market data only."""

from collections import Counter
from collections.abc import Collection, Iterator
from difflib import get_close_matches

from cauce.catalog.settings.companies import CompanySettings
from cauce.core.findings import Finding, error, info, warning
from cauce.core.text import is_company
from cauce.ingest.deliveries import Delivery

OF_THE_MARKET = ("companies", "triangles", "yearbooks", "market_factors")
"""The datasets in which a peer's rows are read."""

UNKNOWN = error(
    "company_not_found",
    "`{setting}` under [companies] in cauce.toml names '{name}', which is the key of no company in the files. Write "
    "it as the files do, such as: {nearest}.",
    "`{setting}` en [companies] de cauce.toml nombra a '{name}', que no es la clave de ninguna institución de los "
    "archivos. Escríbala como en ellos, por ejemplo: {nearest}.",
)
NOT_OWN = warning(
    "company_not_valued",
    "{name} has {rows:,} rows in {dataset} that are not used, as it is not in `own` under [companies] in cauce.toml. "
    "If it is yours, add it there, or list the name as an alias in `companies`. If not, add it to `peers`.",
    "{name} tiene {rows:,} filas en {dataset} que no se usan, pues no está en `own` de [companies] en cauce.toml. Si "
    "es suya, agréguela ahí o registre el nombre como alias en `companies`. Si no, agréguela a `peers`.",
)
NOT_READ = info(
    "peer_rows_unused",
    "{name} is a peer, so its {rows:,} rows in {dataset} are not used. Only its triangles and yearbook rows are.",
    "{name} solo es parte del mercado, así que sus {rows:,} filas en {dataset} no se usan. Solo cuentan sus "
    "triángulos y sus anuarios.",
)


def unknown(settings: CompanySettings, keys: Collection[str]) -> Iterator[Finding]:
    """A slip in `own` would leave a company unvalued without a word."""
    for setting, names in (("own", settings.own), ("peers", settings.peers)):
        for name in names if keys else ():
            if not any(is_company(name, key) for key in keys):
                nearest = ", ".join(get_close_matches(name, sorted(keys), cutoff=0))
                yield UNKNOWN.found(setting=setting, name=name, nearest=nearest)


def unread(settings: CompanySettings, dataset: str, deliveries: list[Delivery]) -> Iterator[Finding]:
    """Only a company's own staff have its books, so one that is a peer by omission may be ours by another name."""
    rows: Counter[str] = Counter()
    files: dict[str, str] = {}
    for one in deliveries:
        rows[str(one.company)] += sum(piece.known for piece in one.pieces)
        files.setdefault(str(one.company), one.file)
    for name, count in sorted((+rows).items()):
        if settings.is_listed_peer(name):
            yield NOT_READ.found(dataset=dataset, file=files[name], name=name, rows=count)
        else:
            yield NOT_OWN.found(dataset=dataset, file=files[name], name=name, rows=count)
