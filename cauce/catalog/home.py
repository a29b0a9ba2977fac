"""A user's folder."""

import os
import re
import tomllib
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from cauce.core.errors import CauceError
from cauce.core.findings import Language

if TYPE_CHECKING:
    from cauce.catalog.settings import Settings
    from cauce.catalog.settings.operations import OperationSettings


@dataclass(frozen=True)
class Home:
    root: Path

    @classmethod
    def find(cls, folder: Path | None = None) -> "Home":
        """The folder given, else `CAUCE_HOME`, else the current one."""
        return cls((folder or Path(os.environ.get("CAUCE_HOME") or ".")).expanduser().resolve())

    @property
    def inputs(self) -> Path:
        return self.root / "inputs"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def archive(self) -> Path:
        return self.root / "archive"

    @property
    def scratch(self) -> Path:
        """What can be deleted without losing a figure: parsed files, work tables, Dagster's history."""
        return self.root / ".cauce"

    def make_scratch(self) -> None:
        if not self.root.is_dir():
            raise CauceError(
                f"There is no folder {self.root}. Make one with `cauce init`, or try `cauce demo`.",
                f"No existe la carpeta {self.root}. Créela con `cauce init` o pruebe `cauce demo`.",
            )
        self.scratch.mkdir(exist_ok=True)

    def reports(self, month: date) -> Path:
        return self.root / "reports" / f"{month:%Y-%m}"

    def exports(self, month: date, revision: int) -> Path:
        return self.root / "exports" / f"{month:%Y-%m}" / f"revision-{revision}"

    def settings(self) -> "Settings":
        from cauce.catalog.settings import (
            parse_settings,  # pydantic is slow to import, and queries do without it
        )

        return parse_settings(self._settings_text())

    def operations(self) -> "OperationSettings":
        """Read by themselves, so that a slip elsewhere in the file silences neither schedule nor webhook."""
        from cauce.catalog.settings.operations import OperationSettings

        try:
            return OperationSettings.model_validate(
                tomllib.loads(self._settings_text()).get("operations", {})
            )
        except ValueError:
            return OperationSettings()

    def language(self) -> Language:
        """Found without parsing, so that a slip elsewhere in the file is told in the user's language."""
        try:
            text = self._settings_text(errors="replace")
        except OSError:
            return "en"
        return "es" if re.search(r"""(?m)^\s*language\s*=\s*["']es["']""", text) else "en"

    def _settings_text(self, errors: str = "strict") -> str:
        path = self.root / "cauce.toml"
        raw = path.read_bytes() if path.exists() else b""
        try:
            return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", errors)
        except UnicodeDecodeError:
            raise CauceError(
                "cauce.toml is not UTF-8 text. Save it again with the UTF-8 encoding.",
                "cauce.toml no es texto UTF-8. Guárdelo de nuevo con la codificación UTF-8.",
            ) from None
