"""Is the data believable?"""

from cauce.catalog.datasets import all_datasets
from cauce.catalog.tables.quality import INPUT_VOLUMES, QUALITY_RESULTS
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
    writes=(QUALITY_RESULTS,),
    checks=month.CHECKS,
)
def quality(work: Work) -> None:
    """The data against its own totals, the market, last month and the user's own expectations."""
    month.validate(work)
