"""Reinsurance treaties."""

from dataclasses import replace

from cauce.catalog.datasets import CURRENCY, RowRule, company, line
from cauce.catalog.datasets.fields import amount, dataset, day, integer, number, share, text
from cauce.catalog.datasets.investments import REINSURANCE
from cauce.core.findings import Phrase

_CREDIT = [one for one in REINSURANCE.fields if one.name in ("rating", "rating_scale", "default_probability")]
_EXCESS = "(kind == 'risk_xl' or kind == 'event_xl')"
_NO_PRIORITY = "priority != priority and retained_line != retained_line"

TREATIES = dataset(
    "treaties",
    "Reinsurance treaties, a row for each treaty or layer, line and reinsurer. Amounts are for 100% of the "
    "treaty. They are applied claim by claim to `claims`.",
    company(),
    text("treaty", "Its name or number", "contrato", required=True),
    text(
        "kind",
        "Quota share, surplus, or excess of loss by risk or by event",
        "tipo de contrato; tipo",
        required=True,
        choices={
            "quota_share": "cuota parte; CP; QS",
            "surplus": (
                "excedente; excedentes; primer excedente; segundo excedente; tercer excedente; "
                "1er excedente; 2do excedente; 2o excedente; 3er excedente"
            ),
            "risk_xl": (
                "exceso de pérdida por riesgo; XL por riesgo; XL operativo; working cover; "
                "exceso de pérdida operativo; WXL; per risk; excess of loss by risk"
            ),
            "event_xl": (
                "exceso de pérdida por evento; XL por evento; XL catastrófico; catastrófico; "
                "exceso de pérdida catastrófico; cat XL; XL cat; per event; excess of loss by event"
            ),
        },
    ),
    line(required=False, description="Blank when it covers all the company's lines"),
    day("start", "Its first day", "inicio de vigencia; inicio", required=True),
    day(
        "end",
        "Its last day. One on the same day of the month as `start` is the first day without cover",
        "fin de vigencia; fin",
        required=True,
    ),
    text(
        "attaches",
        "Whether it covers the losses that occur in its period, or the policies that start in it",
        "base de cobertura; base",
        default="losses_occurring",
        choices={
            "losses_occurring": "ocurrencia; año de ocurrencia; siniestros ocurridos",
            "risks_attaching": "suscripción; año de suscripción; riesgos iniciados; emisión",
        },
    ),
    integer(
        "order",
        "Its turn: it takes from what the earlier ones leave. If all are blank: surplus, quota share, by "
        "risk, by event",
        "orden; orden de aplicación",
    ),
    share("cession", "The share of each claim that a quota share takes", "porcentaje de cesión; cesión"),
    amount(
        "retained_line",
        "The sum insured that a surplus leaves with the company",
        "pleno de retención; pleno; retención",
    ),
    number(
        "surplus_lines",
        "A surplus's capacity in retained lines, in place of `limit`",
        "número de plenos; plenos",
        minimum=0,
    ),
    amount("priority", "The part of a loss below an excess of loss", "prioridad"),
    amount(
        "limit",
        "The most that a layer pays above its priority, the most sum insured that a surplus takes, or the "
        "largest loss that a quota share shares",
        "límite; capacidad",
    ),
    text(
        "reinstatements",
        "How many times a layer's limit is restored: a number, or `unlimited`",
        "reinstalaciones; número de reinstalaciones",
    ),
    amount(
        "aggregate_limit",
        "The most that a layer pays in its period",
        "límite agregado anual; límite agregado",
    ),
    replace(CURRENCY, description="The currency of the treaty's amounts"),
    text(
        "reinsurer", "The reinsurer's name, as in `reinsurance`", "reasegurador; reaseguradora", required=True
    ),
    share(
        "share",
        "The reinsurer's part of the treaty. What is not placed stays with the company",
        "participación; porcentaje de participación",
        default=1.0,
    ),
    *_CREDIT,
    key=("company", "treaty", "line", "start", "kind", "order", "priority", "retained_line", "reinsurer"),
    known_on="start",
    row_rules=(
        RowRule("end", "end <= start", Phrase("it is not after the start", "no es posterior al inicio")),
        RowRule(
            "cession",
            "kind == 'quota_share' and cession != cession",
            Phrase("a quota share needs it", "un cuota parte lo requiere"),
        ),
        RowRule(
            "cession",
            "kind != 'quota_share' and cession > 0 and cession < 1",
            Phrase(
                "only a quota share has one: a reinsurer's part goes in `share`",
                "solo un cuota parte la tiene: la parte de un reasegurador va en `share` (participación)",
            ),
        ),
        RowRule(
            "retained_line",
            f"kind == 'surplus' and {_NO_PRIORITY}",
            Phrase("a surplus needs it", "un excedente lo requiere"),
        ),
        RowRule(
            "surplus_lines",
            "kind == 'surplus' and not (surplus_lines > 0 or limit > 0)",
            Phrase("a surplus needs it, or a limit", "un excedente lo requiere, o un límite"),
        ),
        RowRule(
            "priority",
            f"{_EXCESS} and {_NO_PRIORITY}",
            Phrase("an excess of loss needs it", "un exceso de pérdida la requiere"),
        ),
        RowRule(
            "limit",
            f"{_EXCESS} and not (limit > 0)",
            Phrase("an excess of loss needs one above 0", "un exceso de pérdida requiere uno mayor que 0"),
        ),
    ),
)
