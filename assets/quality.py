"""Is the data believable? Great Expectations suites, and their Data Docs."""

import json

from cauce.catalog.datasets import all_datasets
from cauce.catalog.tables.quality import INPUT_VOLUMES, QUALITY_PAGES, QUALITY_RESULTS, VALIDATIONS
from cauce.catalog.tables.run import FINDINGS
from cauce.engine.steps import step
from cauce.engine.work import Work
from expectations import month


@step("quality", reads=all_datasets().values(), writes=[INPUT_VOLUMES])
def input_volumes(work: Work) -> None:
    """Each company's rows and amounts in each dataset."""
    for dataset in all_datasets().values():
        if "company" in dataset.names and not work.is_empty(dataset):
            work.write(INPUT_VOLUMES, month.volumes(work, dataset))


@step(
    "quality",
    reads=(*month.WATCHED.values(), INPUT_VOLUMES),
    writes=(QUALITY_RESULTS, VALIDATIONS),
    checks=month.CHECKS,
)
def quality(work: Work) -> None:
    """The data against its own totals, the market, last month and the user's own expectations."""
    month.validate(work)


@step("publication", reads=(QUALITY_RESULTS, VALIDATIONS), writes=(QUALITY_PAGES,), checks=())
def data_docs(work: Work) -> None:
    """The month's Great Expectations Data Docs, as pages that need no network."""
    from expectations.data_docs import pages

    found = work.read_where(FINDINGS, "asset", quality.name)
    validations = {suite: json.loads(outcome) for suite, outcome in work.read(VALIDATIONS).to_numpy()}
    written = pages(work.month, work.read(QUALITY_RESULTS), found, validations)
    work.write(QUALITY_PAGES, [{"name": name, "page": page} for name, page in written])
