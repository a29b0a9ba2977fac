"""The one kind of error that is the user's to mend."""

from cauce.core.language import tr


class CauceError(ValueError):
    """Bad input or a refused request. Its message names the cause and the remedy, and needs no traceback.

    As text it is in the language that the process speaks.
    """

    def __init__(self, en: str, es: str | None = None) -> None:
        super().__init__(en)
        self.en, self.es = en, es or en

    def __str__(self) -> str:
        return tr(self.en, self.es)


class NoCompanyError(CauceError):
    """A file that lacks nothing but the name of its company."""
