"""What the files that match a pattern do not say themselves."""

from cauce.settings.section import Section


class FileRule(Section):
    """What the files that match a pattern do not say themselves."""

    pattern: str
    """The files it applies to, as a path under `inputs/` with `*` and `**`."""
    unit: float | None = None
    """Pesos for each unit written: 1000 for thousands. It prevails over the file's own note."""
