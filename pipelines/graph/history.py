"""What Dagster's history last said of each node in a month. It is noted in the instance, since asking the event
log about every node would take longer than a run in which nothing has changed."""

import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any, Self

import dagster as dg

try:
    from dagster._core.definitions.asset_checks.asset_check_evaluation import (
        AssetCheckEvaluationTargetMaterializationData as Target,
    )
except ImportError:  # a check is then listed under its asset, but not drawn on it in the graph
    Target = None  # type: ignore[assignment,misc]

Event = dg.AssetMaterialization | dg.AssetObservation | dg.AssetCheckEvaluation
Verdict = tuple[str, dict[str, Any]]
"""A check's outcome: what is wrong, blank if nothing is, and what to show with it."""


@dataclass
class History:
    month: str
    nodes: dict[str, list[Any]] = field(default_factory=dict)
    """Each one's data version, the digest of all that was said of it, and its event's id, run and time."""
    files: str | None = None
    """The state of the folder's files when the month was last valued."""
    standing: dict[str, str] = field(default_factory=dict)
    """What the checks of `valuation` last said."""
    last_failure: str | None = None

    @classmethod
    def load(cls, instance: dg.DagsterInstance, month: str) -> Self:
        noted = instance.run_storage.get_cursor_values({f"cauce/{month}"})
        return cls(**json.loads(noted[f"cauce/{month}"])) if noted else cls(month)

    def save(self, instance: dg.DagsterInstance) -> None:
        instance.run_storage.set_cursor_values({f"cauce/{self.month}": json.dumps(asdict(self))})

    def forget_what_is_not_shown(self, instance: dg.DagsterInstance) -> None:
        """A wiped asset must be recorded again, and so must all that a failed run may have left red."""
        stopped = [dg.DagsterRunStatus.FAILURE, dg.DagsterRunStatus.CANCELED]
        runs = instance.get_runs(
            dg.RunsFilter(statuses=stopped, tags={"dagster/partition": self.month}), limit=1
        )
        known = {key.to_user_string() for key in instance.get_asset_keys()}
        if runs and runs[0].run_id != self.last_failure:
            self.last_failure, known = runs[0].run_id, set()
        self.nodes = {name: noted for name, noted in self.nodes.items() if name in known}

    def record(
        self, instance: dg.DagsterInstance, event: dg.AssetMaterialization, said: str
    ) -> Iterator[dg.AssetMaterialization]:
        yield event
        stored, version = (
            self.latest(instance, event.asset_key),
            (event.tags or {}).get("dagster/data_version"),
        )
        if stored:
            noted = [version, said, stored.storage_id, stored.run_id, stored.timestamp]
            self.nodes[event.asset_key.to_user_string()] = noted

    def latest(self, instance: dg.DagsterInstance, key: dg.AssetKey) -> dg.EventLogRecord | None:
        wanted = dg.AssetRecordsFilter(key, asset_partitions=[self.month])
        return next(iter(instance.fetch_materializations(wanted, limit=1).records), None)

    def provenance(self, deps: frozenset[str]) -> dict[str, str]:
        """The tags from which Dagster works out that a node is unsynced with those before it."""
        tags = {}
        for name in deps & self.nodes.keys():
            tags[f"dagster/input_data_version/{name}"] = str(self.nodes[name][0])
            tags[f"dagster/input_event_pointer/{name}"] = str(self.nodes[name][2])
        return tags

    def evaluation(self, node: str, check: str, verdict: Verdict) -> dg.AssetCheckEvaluation:
        wrong, shown = verdict
        return dg.AssetCheckEvaluation(
            dg.AssetKey(node.split("/")),
            check,
            passed=not wrong,
            metadata=shown,
            target_materialization_data=self.target(node),
            severity=dg.AssetCheckSeverity["ERROR" if shown.get("errors") else "WARN"],
            description=wrong or None,
            partition=self.month,
        )

    def target(self, node: str) -> Any:
        if Target is None or node not in self.nodes:
            return None
        *_, storage_id, run_id, timestamp = self.nodes[node]
        return Target(storage_id=storage_id, run_id=run_id, timestamp=timestamp)
