"""What became of the life policies. No reserve or capital waits for it."""

from cauce.catalog.datasets.claims import CLAIMS
from cauce.catalog.datasets.life import LIFE_POLICIES
from cauce.catalog.datasets.market import CURVES, SERIES
from cauce.catalog.tables import life_experience as tables
from cauce.catalog.tables.life import LIFE_POLICY_RESERVES
from cauce.catalog.tables.quality import SET_ASIDE_ROWS
from cauce.catalog.tables.run import BROKEN_GROUPS
from cauce.engine.steps import step
from cauce.engine.work import Work
from cauce.life.experience import Earlier, aside_policies, follow_policies
from cauce.life.movement import BASIS
from cauce.warehouse.life_movements import earlier_life


@step(
    "life",
    reads=[
        LIFE_POLICY_RESERVES,
        LIFE_POLICIES,
        *BASIS,
        CURVES,
        SERIES,
        CLAIMS,
        BROKEN_GROUPS,
        SET_ASIDE_ROWS,
    ],
    writes=[tables.LIFE_MOVEMENTS, tables.LIFE_EXPOSURES, tables.LIFE_EXPERIENCE, tables.LIFE_OWN_TABLES],
)
def life_experience(work: Work) -> None:
    """The life policies followed from the valuation before: why their reserve moved, and their deaths and lapses."""
    if work.is_empty(LIFE_POLICIES):
        return
    work.watch("earlier")
    if revision := work.run.earlier:
        valuation, policies = earlier_life(work.run.warehouse, revision)
        earlier = Earlier(valuation, revision.revision, policies)
        paired = work.query(
            "life_cohort", opened=policies, aside=aside_policies(work, earlier), since=revision.month
        )
        follow_policies(work, earlier, paired, lambda: work.batches(LIFE_POLICIES, given_only=True))
