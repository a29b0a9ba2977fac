"""The resource through which assets reach a user's folder and its warehouse."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Self

import dagster as dg
from pydantic import Field

from cauce.catalog.home import Home
from pipelines import runner, watchdog


class WarehouseResource(dg.ConfigurableResource[None]):
    """A folder with its inputs and warehouse. A run holds it from its first step to its last."""

    home: str = Field(description="The folder")
    strict: bool = Field(default=False, description="Refuse to publish over any error")
    reason: str | None = Field(default=None, description="Why a closed month is being restated")

    @property
    def folder(self) -> Home:
        return Home(Path(self.home))

    @contextmanager
    def yield_for_execution(self, context: dg.InitResourceContext) -> Iterator[Self]:  # type: ignore[override]
        run_id = context.run.run_id if context.run else "direct"
        with watchdog.sign_of_life(self.folder, run_id), runner.turn(self.folder):
            yield self
