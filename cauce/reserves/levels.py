"""Which level holds the SONR of a company whose data are at several levels of a line."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from cauce.catalog.items.general import EARNED_PREMIUM
from cauce.catalog.items.reserves import EARNED_TO_DATE
from cauce.catalog.lines import CATCH_ALL, lineage, make_up, nearest, statistical_line, topmost, within
from cauce.core.figures import Figure, given
from cauce.core.findings import Finding, doubt, info
from cauce.valuation.financials import Financials, is_the_rest, parts_given

HELD_BY = info(
    "sonr_at_another_level",
    "The SONR of {line} is held under {holders}, where its history is, and not a second time.",
    "La SONR de {line} se constituye en {holders}, donde está su historia, y no por segunda vez.",
)
MAY_NOT_INCLUDE = doubt(
    "sonr_level_unclear",
    "The history of {line} was taken to include that of {parts}, which hold no SONR of their own. If it does, "
    "waive this finding; if not, name the part that it is of, with `names` under [[files]] in cauce.toml.",
    "Se tomó que la historia de {line} incluye la de {parts}, que no constituyen SONR propia. Si es así, "
    "dispense este hallazgo; si no, nombre la parte a la que corresponde, con `names` en [[files]] de "
    "cauce.toml.",
)
MAY_FALL_SHORT = doubt(
    "sonr_level_unclear",
    "The SONR of {line} is held under {parts}, whose triangles may not cover all its policies. If they do, "
    "waive this finding; if not, add the other triangles, or list the policies by part.",
    "La SONR de {line} se constituye en {parts}, cuyos triángulos pueden no cubrir todas sus pólizas. Si las "
    "cubren, dispense este hallazgo; si no, agregue los otros triángulos, o liste las pólizas por parte.",
)
CLAIMS_ABOVE = doubt(
    "known_claims_not_split",
    "The SONR of {line} is projected from paid claims, which include the known ones, and those are given only "
    "for {whole}, so they may count twice. Give known_claims for {line}.",
    "La SONR de {line} se proyecta de siniestros pagados, que incluyen los conocidos, y estos solo se dan para "
    "{whole}, así que pueden contar dos veces. Dé `known_claims` de {line}.",
)


def reported_whole(financials: Financials, company: str, months_ago: Collection[int]) -> set[str]:
    """The lines whose earned premium, as the SONR reads it, includes that of their parts."""
    found = set()
    for amounts in (
        financials.as_given(company, i, n) for i in (EARNED_PREMIUM, EARNED_TO_DATE) for n in months_ago
    ):
        found |= {whole for line in amounts for whole in lineage(line)[1:] if whole not in amounts}
        found |= {
            line for line in amounts if not is_the_rest(line, amounts[line], parts_given(amounts, line))
        }
    return found


def share_of_whole(line: str, premiums: Mapping[str, Figure], listed: Mapping[str, float]) -> Figure | None:
    """A part's earned premium, where `premiums` has only its whole's: in proportion to what is `listed`.

    Life and the operaciones are too mixed for that, and a whole with policies of its own keeps its premium.
    """
    whole = nearest(line, premiums)
    if whole is None or whole in listed or not within(whole, statistical_line(line)) or line not in listed:
        return None
    parts = {part: max(amount, 0) for part, amount in listed.items() if nearest(part, premiums) == whole}
    if len(parts) == 1:
        return premiums[whole]
    share = parts[line] / summed if (summed := sum(parts.values())) > 0 else 1 / len(parts)
    return premiums[whole] * given(f"share of {whole}", share, "policies", "of the premium that they earned")


def claims_not_split(company: str, projected: Collection[str], known: Collection[str]) -> list[Finding]:
    """`projected` are the lines whose SONR is unpaid claims less the `known` ones."""
    return [
        CLAIMS_ABOVE.found(company=company, line=line, whole=whole)
        for line in sorted(projected)
        if (whole := nearest(line, known)) not in (None, line)
    ]


@dataclass(frozen=True)
class Levels:
    """The lines in which a company has each thing. `written` are those with reported premium, and `reported`
    those whose reported earned premium includes their parts'."""

    company: str
    sonr: Collection[str]
    triangles: Collection[str]
    policies: Collection[str]
    written: Collection[str]
    reported: Collection[str]

    def counted_elsewhere(self) -> tuple[set[str], list[Finding]]:
        """The lines whose SONR another line's already holds."""
        dropped, findings = set[str](), list[Finding]()
        for whole in sorted(self.sonr, key=lambda line: (len(lineage(line)), line)):
            parts = sorted(line for line in self.sonr if whole in lineage(line)[1:])
            if whole in dropped or not parts or self._side_by_side(whole, parts):
                continue
            listed, names = whole in self.policies, ", ".join(parts)
            with_history = topmost(part for part in parts if part in self.triangles)
            mixed = listed and any(part in self.policies for part in parts)
            if whole not in self.triangles and not mixed and (with_history or not listed):
                dropped.add(whole)
                findings.append(HELD_BY.found(company=self.company, line=whole, holders=names))
                if listed and not self._cover(with_history, whole):
                    findings.append(MAY_FALL_SHORT.found(company=self.company, line=whole, parts=names))
                continue
            dropped |= {*parts}
            findings += [HELD_BY.found(company=self.company, line=part, holders=whole) for part in parts]
            if mixed or (whole == CATCH_ALL and with_history and not make_up(with_history, whole)):
                findings.append(MAY_NOT_INCLUDE.found(company=self.company, line=whole, parts=names))
        return dropped, findings

    def _side_by_side(self, whole: str, parts: list[str]) -> bool:
        """Policies are in one line each, so a whole with policies beside its parts' is only the rest."""
        if not all(line in self.policies for line in (whole, *parts)) or whole in self.reported:
            return False
        return whole not in self.triangles or all(part in self.triangles for part in parts)

    def _cover(self, parts: list[str], whole: str) -> bool:
        """Also if the company reports premium in none of the whole's other parts."""
        written = [line for line in self.written if whole in lineage(line)]
        return make_up(parts, whole) or (bool(written) and all(nearest(line, parts) for line in written))
