"""The first step: find, archive and parse the input files."""

from assets.step import step
from assets.work import Work
from cauce.ingest.files import file_rows, gather
from cauce.ingest.parsed import forget_all_but
from cauce.tables.run import INPUT_FILES, PARAMETERS
from cauce.warehouse.bases import bases_of


@step("inputs", writes=[INPUT_FILES, PARAMETERS])
def inputs(work: Work) -> None:
    """The files under `inputs/`, each archived by its hash and parsed, and those that the month takes from the
    archive."""
    run = work.run
    if run.archived is None:
        bases = bases_of(run.warehouse, work.month)
        sources, findings = gather(work.db, run.home, work.month, work.settings.files, bases, run.parse)
        forget_all_but(run.parsed, {source.file.key for source in sources})
        work.report(*findings)
    else:
        sources = list(map(run.parse, run.archived))
    work.write(INPUT_FILES, file_rows(run.home, sources))
    work.write(PARAMETERS, [vars(parameter) for parameter in work.parameters])
    work.metadata["files"] = len(sources)
