"""The first step: find, archive and parse the input files."""

import difflib
from collections import Counter

from assets.inputs.parsed import forget_all_but, parse
from assets.step import step
from assets.work import Work
from cauce.archive import archive, input_files
from cauce.datasets import all_datasets
from cauce.errors import CauceError
from cauce.findings import Rule
from cauce.readers import rules_for
from cauce.tables.run import INPUT_FILES, PARAMETERS

MOST_ROWS = 20_000_000

NOT_A_DATASET = Rule(
    "file_not_read",
    "warning",
    "{file} was not read, because it is not in a dataset's folder. Move it to one, such as inputs/{nearest}/.",
    "{file} no se leyó porque no está en la carpeta de un conjunto de datos. Muévalo a una, como "
    "inputs/{nearest}/.",
)
UNUSED_RULE = Rule(
    "unused_file_rule",
    "warning",
    "No input file matches the pattern '{pattern}' in cauce.toml. Write it as a path under inputs/.",
    "Ningún archivo coincide con el patrón '{pattern}' de cauce.toml. Escríbalo como ruta dentro de inputs/.",
)


@step("inputs", writes=[INPUT_FILES, PARAMETERS])
def inputs(work: Work) -> None:
    """The files under `inputs/`, each archived by its hash and parsed."""
    home, files = work.run.home, []
    counts: Counter[str] = Counter()
    hashes = work.run.archived or _archive_inputs(work)
    for name, digest in hashes.items():
        dataset = all_datasets()[name.partition("/")[0].lower()]
        parsed = parse(home, work.settings, dataset, name, digest)
        dataset = all_datasets()[parsed.reading.dataset]
        counts[dataset.name] += parsed.reading.rows
        if counts[dataset.name] > MOST_ROWS:
            raise CauceError(
                f"With {name}, the dataset {dataset.name} has over {MOST_ROWS:,} rows, which is the limit. "
                "Move old snapshots out of inputs/ (the archive keeps them), or split the companies among folders."
            )
        files.append(
            {"dataset": dataset.name, "file": name, "sha256": digest, "parsed": parsed.key}
            | {"bytes": (home.archive / digest).stat().st_size, "rows": parsed.reading.rows}
        )
    if work.run.archived is None:
        forget_all_but(home, {str(file["parsed"]) for file in files})
    for rule in work.settings.files:
        if not any(rules_for(name, [rule]) for name in hashes):
            work.report(UNUSED_RULE.found(pattern=rule.pattern))
    work.write(INPUT_FILES, files)
    work.write(PARAMETERS, [vars(parameter) for parameter in work.parameters])
    work.metadata["files"] = len(files)


def _archive_inputs(work: Work) -> dict[str, str]:
    home, hashes = work.run.home, {}
    found = input_files(home)
    for name, path in found.items():
        folder, slash, _ = name.partition("/")
        if slash and folder.lower() in all_datasets():
            hashes[name] = archive(home, name, path)
        else:
            nearest = difflib.get_close_matches(folder.lower(), all_datasets(), n=1, cutoff=0)[0]
            work.report(NOT_A_DATASET.found(file=name, nearest=nearest))
    if not hashes:
        raise CauceError(
            f"There are no input files in {home.inputs}. Put each in its dataset's folder, such as "
            "inputs/policies/; `cauce init` makes the folders and Excel templates."
        )
    return hashes
