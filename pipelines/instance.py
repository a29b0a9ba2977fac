"""The Dagster instance of a folder, which `cauce run` and `cauce ui` share."""

import shutil
from contextlib import suppress
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

import yaml
from filelock import FileLock

from cauce.catalog.home import Home
from cauce.core.errors import CauceError

if TYPE_CHECKING:
    import dagster as dg


def dagster_home(home: Home) -> Path:
    """Configured with our settings, under whatever the folder's own `dagster.yaml` sets."""
    home.make_scratch()
    config = yaml.safe_load(files("pipelines").joinpath("dagster.yaml").read_text("utf-8"))
    if (own := home.root / "dagster.yaml").exists():
        try:
            config |= yaml.safe_load(own.read_text("utf-8-sig")) or {}
        except (yaml.YAMLError, ValueError, TypeError) as error:
            raise CauceError(
                f"dagster.yaml is not a YAML mapping: {error}",
                f"dagster.yaml no es un diccionario de YAML: {error}",
            ) from None
    path, text = home.scratch / "dagster" / "dagster.yaml", yaml.safe_dump(config)
    path.parent.mkdir(exist_ok=True)
    with FileLock(home.scratch / "instance.lock"):
        if not path.exists() or path.read_text("utf-8") != text:
            path.with_suffix(".partial").write_text(text, "utf-8")
            path.with_suffix(".partial").replace(path)
    return path.parent


def open_instance(home: Home) -> "dg.DagsterInstance":
    folder = dagster_home(home)
    ready, customised = folder / "ready", (home.root / "dagster.yaml").exists()
    # Dagster creates its databases unsafely: two first runs collide, and a killed one leaves half a schema.
    with FileLock(home.scratch / "instance.lock"):
        if not ready.exists():
            for half_made in ("history", "schedules"):
                shutil.rmtree(folder / half_made, ignore_errors=True)
        try:
            instance = _instance(folder)
            if not ready.exists() or customised:
                instance.get_runs(limit=1), instance.all_asset_keys(), instance.all_instigator_state()
                ready.touch()
        except Exception as error:  # Dagster, SQLAlchemy and each driver have their own
            if not customised:
                raise
            raise CauceError(
                f"Dagster cannot start with this folder's dagster.yaml: {_cause(error)}",
                f"Dagster no puede iniciar con el dagster.yaml de esta carpeta: {_cause(error)}",
            ) from None
    return instance


def _cause(error: BaseException) -> str:
    """The innermost complaint, which is the one that says what to mend."""
    while error.__cause__:
        error = error.__cause__
    return " ".join(str(error).partition("Stack Trace")[0].rpartition("Error 1:")[2].split())


def _instance(folder: Path) -> "dg.DagsterInstance":
    """With our quicker way into the default event log, unless the folder keeps its history elsewhere, or this
    Dagster has moved the private modules that it rests on."""
    import dagster as dg

    if (
        not {"storage", "event_log_storage"}
        & yaml.safe_load((folder / "dagster.yaml").read_text("utf-8")).keys()
    ):
        with suppress(ImportError):
            from dagster._core.instance.ref import InstanceRef

            from pipelines.event_log import OpenEventLog

            where = {"base_dir": str(folder / "history" / "runs")}
            log = {"module": OpenEventLog.__module__, "class": OpenEventLog.__name__, "config": where}
            return dg.DagsterInstance.from_ref(
                InstanceRef.from_dir(str(folder), overrides={"event_log_storage": log})
            )
    return dg.DagsterInstance.from_config(str(folder))
